using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Reactions;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Takes back a signal: its reaction, what is left of its weights, and the hide or block it made.</summary>
internal sealed class SignalUndoer(
    CrawlerDb db,
    WeightStore weights,
    ReactionWriter reactions,
    EdgeWriter edges,
    AttributionReader attributions,
    TimeProvider clock)
{
    /// <summary>Returns false if there was no such signal to undo.</summary>
    public Task<bool> UndoAsync(Signal signal, CancellationToken cancellation) => db.InTransactionAsync(
        async transaction =>
        {
            var locked = await db.LockAccountsAsync(transaction, [signal.ViewerId], cancellation);
            var withCreator = await attributions.FillInCreatorsAsync([signal], cancellation);
            var givenAt = await TakeBackAsync(locked, withCreator[0], cancellation);
            if (givenAt is not null)
            {
                await SubtractWeightsAsync(locked, withCreator[0] with { At = givenAt.Value }, cancellation);
            }

            return givenAt is not null;
        },
        cancellation);

    /// <summary>Deletes the record of the signal, and returns when it was given, or null if it was not.</summary>
    private async Task<DateTimeOffset?> TakeBackAsync(
        LockedAccounts locked, Signal signal, CancellationToken cancellation)
    {
        // Without its receipt, the signal can be given again under the same request id.
        var hadReceipt = signal.ReceiptId is { } receipt
            && await db.SignalReceipts.Where(stored => stored.Id == receipt).ExecuteDeleteAsync(cancellation) > 0;

        if (SignalRule.ExclusionBy(signal)?.Key is { } key)
        {
            var edge = await db.Edges.FindAsync([key.FromId, key.Kind, key.ToId], cancellation);
            await edges.DeleteAsync(locked, [key], EdgeOrigins.All, clock.GetUtcNow(), cancellation);
            return edge?.UpdatedAt;
        }

        if (signal.ItemId is not { } item)
        {
            // A signal on a creator alone leaves no record but its receipt.
            return hadReceipt || signal.ReceiptId is null ? signal.At : null;
        }

        var kind = ReactionRule.KindOf(signal);
        var stored = await db.Reactions.FindAsync([signal.ViewerId, item], cancellation);
        if (stored is null || (stored.Kinds & kind) == ReactionKinds.None)
        {
            return null;
        }

        var rest = ReactionRule.Remove(stored, kind);
        reactions.Apply(locked, [new ReactionChange(stored, rest)]);
        if (rest is null && !await IsHiddenAsync(signal.ViewerId, item, cancellation))
        {
            // The item was never seen, as far as Weir now knows.
            await weights.DeleteAsync(
                locked, new EdgeId(signal.ViewerId, RelationshipKind.EngagementAffinity, item), cancellation);
        }

        return stored.At;
    }

    private Task<bool> IsHiddenAsync(AccountId viewer, NodeId item, CancellationToken cancellation) =>
        db.Edges.AnyAsync(
            edge => edge.FromId == viewer && edge.Kind == RelationshipKind.Hidden && edge.ToId == item, cancellation);

    /// <summary>
    /// Only what a signal added is taken away. What it took may have been cut off at zero, and a block may have come
    /// since, so no undo raises a weight.
    /// </summary>
    private async Task SubtractWeightsAsync(LockedAccounts locked, Signal signal, CancellationToken cancellation)
    {
        var changes = SignalRule.ChangesBy(signal).Where(change => change.Delta > 0).ToList();
        var stored = await weights.LoadAsync(changes.Select(change => change.Edge), cancellation);
        foreach (var edge in stored)
        {
            var delta = changes.Single(change => change.Edge.Kind == edge.Kind).Delta;
            edge.Weight = Math.Max(0, edge.Weight - Decay.After(delta, edge.UpdatedAt - signal.At, edge.Kind));
            edge.IsLiked &= signal.Kind != SignalKind.Like;
        }

        await weights.SaveAsync(locked, stored, cancellation);
    }
}
