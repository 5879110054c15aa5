using Weir.ActivityFanout.Activities;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Saves;

/// <summary>How Semble's and Margin's records become additions, and which of two for one record stands.</summary>
internal static class CardRule
{
    public static Addition AdditionOf(CardSaved saved, DateTimeOffset now) => Content
        .Of(saved.Source == CardSource.Margin ? "margin" : "semble", "", saved.Link, UrlTypes.Named(saved.UrlType))
        .CopyTo(new Addition
        {
            Id = NameId.Of(saved.Uri),
            ActorId = NameId.Of(saved.Actor),
            ItemId = NameId.Of(saved.Card),
            CreatedAt = saved.CreatedAt.AsStored(),
            StoredAt = now,
            Kind = saved.Collection is null ? AdditionKind.Card : AdditionKind.CollectionEntry,
            IsLookedUp = saved.Origin == PostOrigin.LookUp,
            Actor = saved.Actor,
            Item = saved.Card,
            Revision = saved.Revision,
            Collections = saved.Collection is null ? [] : [saved.Collection],
        });

    /// <summary>A deletion does not say what the record was. As a card's tombstone, it also takes down any entries of that card.</summary>
    public static Addition AdditionOf(CardRemoved removed, DateTimeOffset now) => new()
    {
        Id = NameId.Of(removed.Uri),
        ActorId = NameId.Of(removed.Actor),
        ItemId = NameId.Of(removed.Uri),
        CreatedAt = removed.At.AsStored(),
        StoredAt = now,
        Kind = AdditionKind.Card,
        IsRemoved = true,
        Revision = removed.Revision,
    };

    /// <summary>The later revision, and of equal ones the deletion. A card that was witnessed stays so.</summary>
    public static Addition Join(Addition kept, Addition other)
    {
        var order = string.CompareOrdinal(other.Revision, kept.Revision);
        var winner = order > 0 || (order == 0 && other.IsRemoved && !kept.IsRemoved) ? other : kept;
        return winner with { IsLookedUp = kept.IsLookedUp && other.IsLookedUp };
    }
}
