using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Saves;

/// <summary>Turns Semble's and Margin's records into additions, and merges two additions for the same record.</summary>
internal static class CardRule
{
    public static Addition AdditionOf(CardSaved saved, DateTimeOffset now)
    {
        var source = saved.Source == CardSource.Margin ? Sources.Margin : Sources.Semble;
        var content = Content.Of(source, text: "", saved.Link, UrlTypes.Named(saved.UrlType));
        return content.CopyTo(new Addition
        {
            Id = ActivityId.Of(saved.Uri),
            ActorId = AccountId.Of(saved.Actor),
            ItemId = ItemId.Of(saved.Card),
            CreatedAt = saved.CreatedAt.AsStored(),
            StoredAt = now,
            Kind = saved.Collection is null ? AdditionKind.Card : AdditionKind.CollectionEntry,
            IsLookedUp = saved.Origin == PostOrigin.LookUp,
            Actor = saved.Actor,
            Item = saved.Card,
            Revision = saved.Revision,
            Collections = saved.Collection is null ? [] : [saved.Collection],
        });
    }

    /// <summary>
    /// A deletion does not say what kind of record it was. It is stored as a card's tombstone, which also takes down
    /// the entries of that card, if there are any.
    /// </summary>
    public static Addition TombstoneOf(CardRemoved removed, DateTimeOffset now) => new()
    {
        Id = ActivityId.Of(removed.Uri),
        ActorId = AccountId.Of(removed.Actor),
        ItemId = ItemId.Of(removed.Uri),
        CreatedAt = removed.At.AsStored(),
        StoredAt = now,
        Kind = AdditionKind.Card,
        IsRemoved = true,
        Revision = removed.Revision,
    };

    /// <summary>
    /// Returns the later version. A look-up never turns a card that is an activity into one that is not.
    /// </summary>
    public static Addition Merge(Addition kept, Addition other)
    {
        var latest = RecordVersion.Latest(kept, other, row => new RecordVersion(row.Revision, row.IsRemoved));
        return latest with { IsLookedUp = kept.IsLookedUp && other.IsLookedUp };
    }
}
