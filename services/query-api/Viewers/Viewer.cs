using Weir.Internal.V1;
using Weir.Shared.Links;

namespace Weir.QueryApi.Viewers;

/// <summary>Name ids in rising order: a set at eight bytes a member.</summary>
internal readonly struct IdSet(long[] ids)
{
    private readonly long[]? _ids = ids.Length == 0 ? null : ids;

    public IReadOnlyList<long> Ids => _ids ?? [];

    public int Count => _ids?.Length ?? 0;

    public long this[int index] => _ids.AsSpan()[index];

    public bool Contains(long id) => _ids is not null && IndexOf(id) >= 0;

    /// <summary>Negative when it is not there.</summary>
    public int IndexOf(long id) => _ids.AsSpan().BinarySearch(id);
}

/// <summary>A copy of a viewer's explicit edges: whom they follow, and all that they do not want to see.</summary>
internal sealed class Viewer(long id, ViewerEdges edges) : ISized
{
    private readonly string[] _mutedDomains = edges.MutedDomains.Count == 0 ? [] : [.. edges.MutedDomains];
    private readonly string[] _mutedPhrases = edges.MutedPhrases.Count == 0 ? [] : [.. edges.MutedPhrases];

    /// <summary>The viewer of a query that is for no account.</summary>
    public static Viewer Nobody { get; } = new(0, new ViewerEdges());

    public long Id { get; } = id;

    public IdSet Follows { get; } = new([.. edges.Follows]);

    /// <summary>Accounts and items. Nothing of them is shown or counted, anywhere.</summary>
    public IdSet Blocked { get; } = new([.. edges.Blocked]);

    /// <summary>Accounts that are left out of rankings, but not out of the following feed or a search.</summary>
    public IdSet Muted { get; } = new([.. edges.Muted]);

    /// <summary>Items.</summary>
    public IdSet Hidden { get; } = new([.. edges.Hidden]);

    public IdSet Saved { get; } = new([.. edges.Saved]);

    /// <summary>What no query shows. The muted are not among them, since a feed or a search does show those.</summary>
    public IEnumerable<long> Excluded => Blocked.Ids.Concat(Hidden.Ids);

    public int Bytes => 200
        + (8 * (Follows.Count + Blocked.Count + Muted.Count + Hidden.Count + Saved.Count))
        + (80 * (_mutedDomains.Length + _mutedPhrases.Length));

    public bool ExcludesItem(long item) => Blocked.Contains(item) || Hidden.Contains(item);

    public bool MutesSite(string site) => Array.Exists(_mutedDomains, domain => LinkIdentity.IsWithin(site, domain));

    public bool MutesText(string? text) => text is not null && Array.Exists(_mutedPhrases, phrase => Phrases.Occurs(phrase, text));
}
