using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Limits;
using Weir.NetworkCrawler.Graph.Reactions;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Applies signals in one transaction: their receipts, items, weights, reactions, blocks and hides.</summary>
internal sealed class SignalWriter(
    CrawlerDb db,
    WeightStore weights,
    ReactionWriter reactions,
    EdgeWriter edges,
    ItemCatalog items,
    AttributionReader attributions,
    MemberLimits limits,
    IAccountDirectory accounts,
    TimeProvider clock)
{
    /// <summary>Records the signals of members and of the accounts that they follow, and drops the rest.</summary>
    public async Task RecordFromFirehoseAsync(IReadOnlyList<Signal> signals, CancellationToken cancellation)
    {
        if (signals.Count == 0)
        {
            return;
        }

        var viewers = signals.Select(signal => signal.ViewerId).Distinct().ToArray();
        HashSet<AccountId> wanted = [.. await accounts.FindMembersAndFollowsAsync(viewers, cancellation)];
        await RecordAsync([.. signals.Where(signal => wanted.Contains(signal.ViewerId))], member: null, cancellation);
    }

    /// <summary>Records the signals, and returns how many of them were not repeats.</summary>
    /// <param name="member">The member whose limits apply, if a member's token made the call.</param>
    public async Task<int> RecordAsync(IReadOnlyList<Signal> signals, AccountId? member, CancellationToken cancellation)
    {
        if (signals.Count == 0)
        {
            return 0;
        }

        return await db.InTransactionAsync(
            transaction => ApplyAsync(transaction, signals, member, cancellation), cancellation);
    }

    private async Task<int> ApplyAsync(
        Transaction transaction, IReadOnlyList<Signal> signals, AccountId? member, CancellationToken cancellation)
    {
        var locked = await db.LockAccountsAsync(transaction, signals.Select(signal => signal.ViewerId), cancellation);
        var fresh = await DropRepeatsAsync(signals, cancellation);
        if (member is not null)
        {
            await limits.ChargeSignalsAsync(transaction, member.Value, fresh, cancellation);
        }

        await items.AddSignalledAsync(fresh, cancellation);
        fresh = await attributions.FillInCreatorsAsync(fresh, cancellation);
        await AdjustWeightsAsync(locked, fresh, cancellation);
        await reactions.RecordAsync(locked, fresh, cancellation);

        // Blocks and hides come last, so that they zero whatever the rest of the batch raised.
        var exclusions = fresh.Select(SignalRule.ExclusionBy).OfType<EdgeWrite>().ToList();
        var written = await edges.WriteAsync(locked, exclusions, EdgeOrigins.Api, cancellation);
        if (member is not null)
        {
            await limits.CheckEdgesAsync(locked, member.Value, exclusions, written.Added, cancellation);
        }

        return fresh.Count;
    }

    private async Task<List<Signal>> DropRepeatsAsync(IReadOnlyList<Signal> signals, CancellationToken cancellation)
    {
        var receipts = signals.Select(signal => signal.ReceiptId).OfType<long>().ToArray();
        if (receipts.Length == 0)
        {
            return [.. signals];
        }

        var inserted = await db.QueryAsync<long>(
            $"""
            INSERT INTO signal_receipts (id, received_at) SELECT unnest({receipts}), {clock.GetUtcNow()}
            ON CONFLICT DO NOTHING RETURNING id
            """,
            cancellation);
        var unusedReceipts = inserted.ToHashSet();
        List<Signal> fresh = [];
        foreach (var signal in signals)
        {
            // Each new receipt admits one signal, so a repeat within the batch is dropped too.
            var isFresh = signal.ReceiptId is not { } receipt || unusedReceipts.Remove(receipt);
            if (isFresh)
            {
                fresh.Add(signal);
            }
        }

        return fresh;
    }

    private async Task AdjustWeightsAsync(LockedAccounts locked, List<Signal> signals, CancellationToken cancellation)
    {
        var changes = signals.OrderBy(signal => signal.At).SelectMany(SignalRule.ChangesBy).ToList();
        var loaded = await weights.LoadAsync(changes.Select(change => change.Edge).Distinct(), cancellation);
        var current = loaded.ToDictionary(edge => new EdgeId(edge.FromId, edge.Kind, edge.ToId));
        var excluded = await LoadExclusionsAsync(signals, cancellation);
        HashSet<ImplicitEdge> changed = [];
        foreach (var change in changes)
        {
            var id = change.Edge;
            var isExcluded = excluded.Contains((id.FromId, id.ToId))
                || (change.ItemCreator is { } creator && excluded.Contains((id.FromId, creator)));
            if (change.Delta > 0 && isExcluded)
            {
                continue;
            }

            var edge = change.ApplyTo(current.GetValueOrDefault(id));
            current[id] = edge;
            changed.Add(edge);
        }

        await weights.SaveAsync(locked, changed, cancellation);
    }

    /// <summary>Returns what the viewers have blocked or hidden, with the items that this batch hides.</summary>
    private async Task<HashSet<(AccountId Viewer, NodeId Target)>> LoadExclusionsAsync(
        List<Signal> signals, CancellationToken cancellation)
    {
        var viewers = signals.Select(signal => signal.ViewerId).Distinct().ToArray();
        var stored = await db.Edges.Where(edge => viewers.Contains(edge.FromId))
            .Where(edge => edge.Kind == RelationshipKind.Blocked || edge.Kind == RelationshipKind.Hidden)
            .Select(edge => new { edge.FromId, edge.ToId })
            .ToListAsync(cancellation);
        var excluded = stored.Select(edge => (edge.FromId, edge.ToId)).ToHashSet();
        foreach (var signal in signals)
        {
            if (signal is { Kind: SignalKind.Hide, ItemId: { } item })
            {
                excluded.Add((signal.ViewerId, item));
            }
        }

        return excluded;
    }
}
