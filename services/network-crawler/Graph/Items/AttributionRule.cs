using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>
/// Decides who an item's creator is for one viewer. An item belongs to the actor of its first activity, and is
/// removed with that actor's activities, unless it has a life apart from them. The result does not depend on the
/// order in which events arrived, or on any time that a member chose.
/// </summary>
internal static class AttributionRule
{
    /// <param name="isChosen">Tells whether an actor is the viewer, or somebody whom the viewer follows.</param>
    public static Attribution Decide(ItemFacts item, IEnumerable<ItemAdd> activities, Func<AccountId, bool> isChosen)
    {
        if (ItemName.AuthorOf(item.Name) is { } author)
        {
            return Attribution.To(item.Creator ?? author);
        }

        var ordered = activities.OrderBy(add => add.WrittenAt).ThenBy(add => add.Version).ToList();
        var attribution = item.Creator is null
            ? FromActivities(item, ordered, isChosen)
            : FromNamedCreator(item, item.Creator, ordered);
        if (item is { Creator: null, ClaimedCreator: { } claimed })
        {
            return attribution with { CreatorId = AccountId.Of(claimed), Creator = claimed };
        }

        return attribution;
    }

    /// <summary>A creator that the admin key named stands, and only that creator's activities matter.</summary>
    private static Attribution FromNamedCreator(ItemFacts item, string creator, List<ItemAdd> activities)
    {
        var named = Attribution.To(creator);
        var first = activities.Find(add => add.ActorId == named.CreatorId && CanIntroduce(add, item));
        if (first is null || IsPublicLink(item, first.ActorId, activities))
        {
            return named;
        }

        return OwnedBy(first, activities) with { Creator = creator };
    }

    private static Attribution FromActivities(ItemFacts item, List<ItemAdd> activities, Func<AccountId, bool> isChosen)
    {
        var first = activities.Find(add => CanIntroduce(add, item));
        if (first is null || IsPublicLink(item, first.ActorId, activities))
        {
            return Attribution.Nobody;
        }

        var attribution = OwnedBy(first, activities);
        if (!attribution.IsRemoved)
        {
            return attribution;
        }

        // A removed item can be added again. A member does that only for themselves and their followers.
        var successor = activities.Find(add => !add.IsRemoved && (!add.IsFromMember || isChosen(add.ActorId)));
        return successor is null ? attribution : OwnedBy(successor, activities);
    }

    /// <summary>A member cannot introduce an item that Bluesky or the admin key had already mentioned.</summary>
    private static bool CanIntroduce(ItemAdd activity, ItemFacts item) =>
        !activity.IsFromMember || item.IsProvisional || activity.WrittenAt <= item.IntroducedAt;

    /// <summary>Tells whether the item is a link that any other account has shared or added.</summary>
    private static bool IsPublicLink(ItemFacts item, AccountId actor, List<ItemAdd> activities)
    {
        var isSharedByOthers = item.HasSeveralSharers || (item.SharerId is { } sharer && sharer != actor);
        var isAddedByOthers = activities.Exists(add => !add.IsRemoved && add.ActorId != actor);
        return ItemName.IsLink(item.Name) && (isSharedByOthers || isAddedByOthers);
    }

    private static Attribution OwnedBy(ItemAdd activity, List<ItemAdd> activities)
    {
        var standing = activities.Find(add => add.ActorId == activity.ActorId && !add.IsRemoved);
        return new Attribution(activity.ActorId, activity.Actor, standing?.Text, IsRemoved: standing is null);
    }
}
