using Weir.NetworkCrawler.Signals;
using Weir.V1;

namespace Weir.NetworkCrawler.Relationships;

/// <summary>The one way that explicit edges change. Needs a transaction that holds the lock of every edge's <c>from</c>.</summary>
internal sealed class EdgeWriter(CrawlerDb db, EdgeEffects effects, Weights weights)
{
    /// <summary>Writes the edges. A block beats a follow of the same account, whichever came first.</summary>
    /// <returns>The follows that were left out because of a block that stood already.</returns>
    public async Task<IReadOnlyList<EdgeKey>> WriteAsync(
        IReadOnlyList<EdgeWrite> writes, EdgeOrigins origin, CancellationToken cancellation)
    {
        if (writes.Count == 0)
        {
            return [];
        }

        var refused = await BlockedAsync(
            writes.Select(write => write.Key).Where(key => key.Kind == RelationshipKind.Follows).ToList(), cancellation);
        var rows = writes.Reverse().DistinctBy(write => write.Key).Where(write => !refused.Contains(write.Key)).ToList();

        // xmax is 0 only for a row that was inserted.
        var written = await db.QueryAsync<Written>(
            $"""
            INSERT INTO edges AS e (from_id, to_id, kind, updated_at, from_name, to_name, metadata, origins)
            SELECT *, {origin}
            FROM unnest({rows.Column(w => w.Key.FromId)}, {rows.Column(w => w.Key.ToId)}, {rows.Column(w => (int)w.Key.Kind)},
                {rows.Column(w => w.At)}, {rows.Column(w => w.Key.From)}, {rows.Column(w => w.Key.To)}, {rows.Column(w => w.Metadata)})
            ON CONFLICT (from_id, kind, to_id) DO UPDATE SET origins = e.origins | excluded.origins,
                updated_at = CASE WHEN {origin == EdgeOrigins.Api} THEN excluded.updated_at ELSE e.updated_at END,
                metadata = CASE WHEN {origin == EdgeOrigins.Api} THEN excluded.metadata ELSE e.metadata END
            RETURNING from_id, kind, to_id, xmax = 0 AS is_changed
            """,
            cancellation);
        var added = Changed(written, rows, write => write.Key);

        await weights.StartAsync(added.Where(write => write.Key.Kind == RelationshipKind.Follows).ToList(), cancellation);
        await effects.ApplyAsync(added, exists: true, cancellation);
        await CascadeBlocksAsync(added.FindAll(write => write.Key.Kind == RelationshipKind.Blocked), cancellation);
        effects.InvalidateCopies(rows.Select(write => write.Key));
        return [.. refused];
    }

    /// <summary>Withdraws the word of <paramref name="origins"/>, and deletes the edges that nobody else vouches for.</summary>
    public async Task DeleteAsync(IReadOnlyList<EdgeKey> keys, EdgeOrigins origins, DateTimeOffset at, CancellationToken cancellation)
    {
        var removed = keys.Count == 0 ? [] : await RemoveAsync(keys, origins, at, before: [], cancellation);
        await weights.HalveAsync(removed.FindAll(key => key.Kind == RelationshipKind.Follows), cancellation);
    }

    /// <param name="before">Statements to run first, in the same round trip.</param>
    private async Task<List<EdgeKey>> RemoveAsync(
        IReadOnlyList<EdgeKey> keys, EdgeOrigins origins, DateTimeOffset at, FormattableString[] before, CancellationToken cancellation)
    {
        var rows = keys.Distinct().ToList();

        // A subquery hides an array's length. PostgreSQL would plan anew for a short one, which takes four times as long as the work.
        FormattableString delete = $"""
            WITH asked (from_id, kind, to_id) AS (
                SELECT * FROM unnest(
                    (SELECT {rows.Column(k => k.FromId)}), (SELECT {rows.Column(k => (int)k.Kind)}), (SELECT {rows.Column(k => k.ToId)}))),
            kept AS (
                UPDATE edges e SET origins = origins & {~origins} FROM asked a
                WHERE (e.from_id, e.kind, e.to_id) = (a.from_id, a.kind, a.to_id) AND origins & {~origins} <> 0)
            DELETE FROM edges e USING asked a WHERE (e.from_id, e.kind, e.to_id) = (a.from_id, a.kind, a.to_id) AND origins & {~origins} = 0
            RETURNING e.from_id, e.kind, e.to_id, true AS is_changed
            """;
        var removed = Changed(await db.QueryAsync<Written>(Statements.Join([.. before, delete]), cancellation), rows, key => key);
        await effects.ApplyAsync(removed.ConvertAll(key => new EdgeWrite(key, at)), exists: false, cancellation);
        effects.InvalidateCopies(rows);
        return removed;
    }

    private async Task CascadeBlocksAsync(List<EdgeWrite> blocks, CancellationToken cancellation)
    {
        if (blocks.Count > 0)
        {
            var follows = blocks.ConvertAll(block => block.Key with { Kind = RelationshipKind.Follows });
            await RemoveAsync(follows, EdgeOrigins.All, blocks.Max(block => block.At), [weights.Zeroing(follows)], cancellation);
        }
    }

    private async Task<HashSet<EdgeKey>> BlockedAsync(List<EdgeKey> follows, CancellationToken cancellation)
    {
        if (follows.Count == 0)
        {
            return [];
        }

        // Most accounts block nobody, which one look at each tells. Only the others' follows are looked up one by one.
        var positions = await db.QueryAsync<long>(
            $"""
            SELECT n FROM unnest({follows.Column(k => k.FromId)}, {follows.Column(k => k.ToId)}) WITH ORDINALITY AS f (from_id, to_id, n)
            WHERE from_id = ANY(ARRAY(
                    SELECT account FROM unnest({follows.Select(k => k.FromId).Distinct().ToArray()}) AS account
                    WHERE (SELECT true FROM edges WHERE from_id = account AND kind = {RelationshipKind.Blocked} LIMIT 1)))
                AND (SELECT true FROM edges e WHERE (e.from_id, e.kind, e.to_id) = (f.from_id, {RelationshipKind.Blocked}, f.to_id))
            """,
            cancellation);
        return [.. positions.Select(n => follows[(int)n - 1])];
    }

    private static List<T> Changed<T>(List<Written> written, List<T> rows, Func<T, EdgeKey> keyOf)
    {
        var changed = written.Where(row => row.IsChanged).Select(row => (row.FromId, row.Kind, row.ToId)).ToHashSet();
        return rows.FindAll(row => keyOf(row) is var key && changed.Contains((key.FromId, key.Kind, key.ToId)));
    }

    private sealed record Written(long FromId, RelationshipKind Kind, long ToId, bool IsChanged);
}
