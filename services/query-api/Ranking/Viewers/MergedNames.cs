using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// The other names of the links that a viewer blocked or hid. A link has several names once a short URL or another
/// spelling has been merged into it, and excluding any one of them excludes them all.
/// </summary>
internal sealed class MergedNames
{
    private readonly ILookup<ItemId, ItemId> _excludedByName;

    public MergedNames(IEnumerable<MergedName> names) =>
        _excludedByName = names.ToLookup(name => name.Name, name => name.ExcludedName);

    public static MergedNames None { get; } = new([]);

    public bool IsEmpty => _excludedByName.Count == 0;

    public IEnumerable<ItemId> Names => _excludedByName.Select(names => names.Key);

    /// <summary>
    /// Returns the names under which the viewer excluded the link that <paramref name="name"/> stands for.
    /// </summary>
    public IEnumerable<ItemId> Of(ItemId name) => _excludedByName[name];
}

/// <summary>Two names of one link, the second of which the viewer has blocked or hidden.</summary>
internal sealed record MergedName(ItemId Name, ItemId ExcludedName);
