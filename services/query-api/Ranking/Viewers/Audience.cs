using Weir.QueryApi.Indexing.Moderation;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// What one query may show: the visibility policy for its viewer and surface, applied to each link under all of its
/// merged names. Every ranking and feed asks this, and nothing else, whether content is shown.
/// </summary>
internal sealed record Audience(VisibilityPolicy Policy, MergedNames MergedNames)
{
    public Viewer Viewer => Policy.Viewer;

    /// <summary>The accounts and items that are excluded by name, for filters that run in bulk.</summary>
    public IEnumerable<NodeId> ExcludedIds =>
        Policy.ExcludedIds.Concat(MergedNames.Names.Where(name => !AllowsItem(name)).Select(name => (NodeId)name));

    public ModerationState Moderation { get; init; } = ModerationState.Default;

    public bool Allows(ContentFacts content) => Policy.Allows(content with
    {
        Items = MergedNames.IsEmpty ? content.Items : [.. content.Items, .. content.Items.SelectMany(MergedNames.Of)],
        Restrictions = content.Restrictions | Moderation.RestrictionsOf(content),
    });

    /// <inheritdoc cref="VisibilityPolicy.AllowsAccount"/>
    public bool AllowsAccount(AccountFacts account) => Policy.AllowsAccount(account);

    /// <summary>The fast form for content whose only fact is one item.</summary>
    public bool AllowsItem(ItemId item) =>
        Policy.AllowsItem(item) && (MergedNames.IsEmpty || MergedNames.Of(item).All(Policy.AllowsItem));
}
