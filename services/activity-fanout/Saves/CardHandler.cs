using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Collections;
using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Saves;

/// <summary>Stores Semble's and Margin's cards and collection entries as additions, and removes them.</summary>
internal sealed class CardHandler(FanoutDb db, SaveWriter saves, CollectionOwnership ownership, TimeProvider clock)
    : IHandler<CardSaved>, IHandler<CardRemoved>
{
    public Task HandleAsync(IReadOnlyList<CardSaved> events, CancellationToken cancellation) =>
        db.InTransactionAsync(transaction => SaveAsync(transaction, events, cancellation), cancellation);

    public Task HandleAsync(IReadOnlyList<CardRemoved> events, CancellationToken cancellation) =>
        db.InTransactionAsync(transaction => RemoveAsync(transaction, events, cancellation), cancellation);

    private static string AuthorOf(string uri) => AtUri.Parse(uri)?.Authority ?? uri;

    private async Task SaveAsync(
        Transaction transaction, IReadOnlyList<CardSaved> events, CancellationToken cancellation)
    {
        // The card's author is locked too. An entry and its card may come from two accounts and reach two replicas,
        // and must not miss each other.
        var actors = events.Select(saved => TargetId.OfAccount(saved.Actor));
        var cardAuthors = events.Select(saved => TargetId.OfAccount(AuthorOf(saved.Card)));
        var collections = events.Select(saved => saved.Collection).OfType<string>().Select(TargetId.OfCollection);
        var locked = await LockedTargets.TakeAsync(
            db, transaction, [.. actors, .. cardAuthors, .. collections], cancellation);

        var now = clock.GetUtcNow().AsStored();
        var additions = events
            .Select(saved => CardRule.AdditionOf(saved, now))
            .Where(addition => !locked[addition.ActorId].Status.HasErased(addition.CreatedAt))
            .ToList();
        await ownership.RegisterAsync(locked, additions, cancellation);
        await StoreAsync(locked, additions, evictedIds: [], cancellation);
    }

    private async Task RemoveAsync(
        Transaction transaction, IReadOnlyList<CardRemoved> events, CancellationToken cancellation)
    {
        var authors = events.Select(removed => TargetId.OfAccount(AuthorOf(removed.Uri)));
        var locked = await LockedTargets.TakeAsync(db, transaction, authors, cancellation);

        // Only a record's author can delete it, and only a collection's owner can take an entry out.
        var tombstones = new List<Addition>();
        var evictions = new List<Eviction>();
        foreach (var removed in events)
        {
            if (removed.Collection is null && AuthorOf(removed.Uri) == removed.Actor)
            {
                tombstones.Add(CardRule.TombstoneOf(removed, clock.GetUtcNow().AsStored()));
            }
            else if (removed.Collection is not null && AuthorOf(removed.Collection) == removed.Actor)
            {
                evictions.Add(new Eviction(ActivityId.Of(removed.Uri), TargetId.OfCollection(removed.Collection)));
            }
        }

        await db.InsertMissingAsync(evictions, cancellation);
        await StoreAsync(locked, tombstones, evictions.Select(eviction => eviction.AdditionId), cancellation);
    }

    /// <param name="evictedIds">Additions that stay as they are, but whose activities must be worked out again.</param>
    private async Task StoreAsync(
        LockedTargets locked,
        List<Addition> incoming,
        IEnumerable<ActivityId> evictedIds,
        CancellationToken cancellation)
    {
        var ids = incoming.Select(addition => addition.Id).Concat(evictedIds).ToArray();
        var stored = await db.Additions.Where(addition => ids.Contains(addition.Id)).ToListAsync(cancellation);
        var latest = stored.Concat(incoming)
            .GroupBy(addition => addition.Id)
            .Select(versions => versions.Aggregate(CardRule.Merge))
            .ToList();
        await saves.ApplyAsync(locked, before: stored, after: latest, cancellation);
    }
}
