using Weir.NetworkCrawler.Items;
using Weir.NetworkCrawler.Relationships;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Signals;

/// <summary>Applies signals: their receipts and both edges of each, in one transaction.</summary>
internal sealed class SignalWriter(CrawlerDb db, Weights weights, EdgeWriter edges, ItemCatalog items, TimeProvider clock)
{
    /// <summary>Records the signals of those viewers who are members or whom a member follows, and drops the rest.</summary>
    public async Task RecordFromFirehoseAsync(IReadOnlyList<Signal> signals, CancellationToken cancellation)
    {
        if (signals.Count == 0)
        {
            return;
        }

        var near = (await db.QueryAsync<long>(
            $"""
            SELECT viewer FROM unnest({signals.Select(signal => signal.ViewerId).Distinct().ToArray()}) AS viewer
            WHERE EXISTS (SELECT FROM members WHERE id = viewer)
                OR EXISTS (SELECT FROM members m JOIN edges e ON (e.from_id, e.kind, e.to_id) = (m.id, {RelationshipKind.Follows}, viewer))
            """,
            cancellation)).ToHashSet();
        await RecordAsync([.. signals.Where(signal => near.Contains(signal.ViewerId))], cancellation);
    }

    /// <returns>How many were not repeats.</returns>
    public async Task<int> RecordAsync(
        IReadOnlyList<Signal> signals, CancellationToken cancellation) => signals.Count == 0 ? 0 : await db.InTransactionAsync(
        async () =>
        {
            await db.LockAccountsAsync(signals.Select(signal => signal.ViewerId), cancellation);
            var fresh = await items.NoteAsync(await WithoutRepeatsAsync(signals, cancellation), cancellation);

            // A batch's exclusions come last: a block or a hide zeroes what the signals before it raised, and stops those after it.
            await AdjustWeightsAsync(fresh, cancellation);
            await edges.WriteAsync([.. fresh.Select(ExclusionBy).OfType<EdgeWrite>()], EdgeOrigins.Api, cancellation);
            return fresh.Count;
        },
        cancellation);

    private static EdgeWrite? ExclusionBy(Signal signal) => signal switch
    {
        { Kind: SignalKind.Hide, Item: { } item } => new(new(RelationshipKind.Hidden, signal.Viewer, item), signal.At),
        { Kind: SignalKind.Block } when (signal.Creator ?? signal.Item) is { } blocked && blocked != signal.Viewer =>
            new(new(RelationshipKind.Blocked, signal.Viewer, blocked), signal.At),
        _ => null,
    };

    private async Task<List<Signal>> WithoutRepeatsAsync(IReadOnlyList<Signal> signals, CancellationToken cancellation)
    {
        var receipts = signals.Column(signal => signal.ReceiptId);
        long[] ids = [.. receipts.OfType<long>()];
        HashSet<long> unseen = ids.Length == 0 ? [] : [.. await db.QueryAsync<long>(
            $"INSERT INTO signal_receipts (id, received_at) SELECT unnest({ids}), {clock.GetUtcNow()} ON CONFLICT DO NOTHING RETURNING id",
            cancellation)];
        return [.. signals.Where((_, i) => receipts[i] is not { } id || unseen.Remove(id))];
    }

    private async Task AdjustWeightsAsync(List<Signal> signals, CancellationToken cancellation)
    {
        var changes = signals.OrderBy(signal => signal.At).SelectMany(ChangesBy).ToList();
        var keys = changes.Select(change => change.Key).Distinct().ToList();
        var stored = (await weights.LoadAsync(keys, cancellation)).ToDictionary(edge => (edge.FromId, edge.Kind, edge.ToId));
        var excluded = await ExcludedAsync(changes, cancellation);
        excluded.UnionWith(
            signals.Where(signal => signal is { Kind: SignalKind.Hide, ItemId: not null }).Select(s => (s.ViewerId, s.ItemId!.Value)));

        Dictionary<(long, RelationshipKind, long), ImplicitEdge> changed = [];
        foreach (var (signal, key, to, creator, delta) in changes)
        {
            if (delta > 0 && (excluded.Contains((key.From, key.To)) || (creator is { } id && excluded.Contains((key.From, id)))))
            {
                continue;
            }

            var old = stored.GetValueOrDefault(key);
            var edge = old ?? new ImplicitEdge { FromId = key.From, Kind = key.Kind, ToId = key.To, FromName = signal.Viewer, ToName = to };
            (edge.Weight, edge.UpdatedAt) = SignalRule.Apply(
                old is null ? null : new(old.Weight, old.UpdatedAt), delta, signal.At, key.Kind);
            edge.CreatorId = creator ?? edge.CreatorId;
            edge.IsLiked |= signal.Kind == SignalKind.Like && key.Kind == RelationshipKind.EngagementAffinity;
            stored[key] = changed[key] = edge;
        }

        await weights.SaveAsync(changed.Values, cancellation);
    }

    private static IEnumerable<Change> ChangesBy(Signal signal)
    {
        var deltas = SignalRule.Deltas(signal.Kind, signal.Ratio);
        long? creator = signal.Creator is null ? null : NameId.Of(signal.Creator);
        if (deltas.Interaction is { } interaction && creator is { } creatorId && creatorId != signal.ViewerId)
        {
            yield return new(signal, (signal.ViewerId, RelationshipKind.InteractionWeight, creatorId), signal.Creator!, null, interaction);
        }

        if (deltas.Affinity is { } affinity && signal.ItemId is { } item)
        {
            yield return new(signal, (signal.ViewerId, RelationshipKind.EngagementAffinity, item), signal.Item!, creator, affinity);
        }
    }

    /// <summary>The creators and items among these that their viewers have blocked or hidden.</summary>
    private async Task<HashSet<(long, long)>> ExcludedAsync(List<Change> changes, CancellationToken cancellation)
    {
        var viewers = changes.Select(change => change.Key.From).Distinct().ToArray();
        var exclusions = await db.Edges
            .Where(edge => viewers.Contains(edge.FromId) && (edge.Kind == RelationshipKind.Blocked || edge.Kind == RelationshipKind.Hidden))
            .Select(edge => new { edge.FromId, edge.ToId }).ToListAsync(cancellation);
        return [.. exclusions.Select(edge => (edge.FromId, edge.ToId))];
    }

    private sealed record Change(Signal Signal, (long From, RelationshipKind Kind, long To) Key, string To, long? Creator, double Delta);
}
