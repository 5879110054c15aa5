using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Saves;

internal sealed class CardHandler(FanoutDb db, SaveWriter saves, TimeProvider clock) : IHandler<CardSaved>, IHandler<CardRemoved>
{
    public Task HandleAsync(IReadOnlyList<CardSaved> events, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            // The card's author too: an entry and its card may come from two accounts, on two replicas, and must not miss each other.
            var accounts = events.SelectMany(saved => new[] { saved.Actor, AuthorOf(saved.Card) }).Select(Target.OfAccount);
            var collections = events.Select(saved => saved.Collection).OfType<string>().Select(Target.OfCollection);
            var locked = await LockedTargets.TakeAsync(db, accounts.Concat(collections), cancellation);
            var additions = events.Select(saved => CardRule.AdditionOf(saved, clock.GetUtcNow().AsStored()));
            await StoreAsync([.. additions.Where(added => !locked[added.ActorId].HasErased(added.CreatedAt))], [], locked, cancellation);
        },
        cancellation);

    public Task HandleAsync(IReadOnlyList<CardRemoved> events, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var locked = await LockedTargets.TakeAsync(db, events.Select(removed => Target.OfAccount(AuthorOf(removed.Uri))), cancellation);
            var evictions = events.Where(removed => removed.Collection is { } collection && AuthorOf(collection) == removed.Actor)
                .Select(removed => new Eviction(NameId.Of(removed.Uri), Target.OfCollection(removed.Collection!)))
                .ToList();
            await db.ExecuteAsync(
                $"""
                INSERT INTO evictions (addition_id, collection_id)
                SELECT * FROM unnest({evictions.Column(e => e.AdditionId)}, {evictions.Column(e => e.CollectionId)}) ON CONFLICT DO NOTHING
                """,
                cancellation);

            var tombstones = events.Where(removed => removed.Collection is null && AuthorOf(removed.Uri) == removed.Actor)
                .Select(removed => CardRule.AdditionOf(removed, clock.GetUtcNow().AsStored()));
            await StoreAsync([.. tombstones], evictions.Column(eviction => eviction.AdditionId), locked, cancellation);
        },
        cancellation);

    private static string AuthorOf(string uri) => AtUri.Parse(uri)?.Authority ?? uri;

    /// <param name="evicted">Additions that stay as they are, and whose activities must be made again.</param>
    private async Task StoreAsync(List<Addition> arrived, long[] evicted, LockedTargets locked, CancellationToken cancellation)
    {
        long[] ids = [.. arrived.Select(addition => addition.Id), .. evicted];
        var stored = await db.Additions.Where(addition => ids.Contains(addition.Id)).ToListAsync(cancellation);
        var standing = stored.Concat(arrived).GroupBy(addition => addition.Id, (_, versions) => versions.Aggregate(CardRule.Join));
        await saves.ApplyAsync(stored, [.. standing], locked, cancellation);
    }
}
