using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>The one way that explicit edges change. The account that each edge starts from must be locked.</summary>
internal sealed class EdgeWriter(CrawlerDb db, EdgeEffects effects, WeightStore weights)
{
    /// <summary>Writes the edges. A block beats a follow of the same account, whichever came first.</summary>
    public async Task<EdgeWriteResult> WriteAsync(
        LockedAccounts locked, IReadOnlyList<EdgeWrite> writes, EdgeOrigins origin, CancellationToken cancellation)
    {
        if (writes.Count == 0)
        {
            return new EdgeWriteResult([], []);
        }

        var follows = writes.Select(write => write.Key).Where(key => key.Kind == RelationshipKind.Follows).ToList();
        var blocked = await FindBlockedAsync(follows, cancellation);

        // Of two writes of one edge, the later in the batch stands.
        var allowed = writes.Reverse()
            .DistinctBy(write => write.Key)
            .Where(write => !blocked.Contains(write.Key.Id))
            .ToList();
        var added = await UpsertAsync(allowed, origin, cancellation);
        var newFollows = added.FindAll(write => write.Key.Kind == RelationshipKind.Follows);
        var newBlocks = added.FindAll(write => write.Key.Kind == RelationshipKind.Blocked);
        await weights.StartAsync(locked, newFollows, cancellation);
        await effects.ApplyAsync(locked.Transaction, added, exists: true, cancellation);
        await CascadeBlocksAsync(locked, newBlocks, cancellation);
        effects.InvalidateCaches(locked.Transaction, allowed.Select(write => write.Key));
        return new EdgeWriteResult(added, follows.FindAll(follow => blocked.Contains(follow.Id)));
    }

    /// <summary>Takes these origins off the edges, and deletes the edges that have no origin left.</summary>
    public async Task DeleteAsync(
        LockedAccounts locked,
        IReadOnlyList<EdgeKey> keys,
        EdgeOrigins origins,
        DateTimeOffset at,
        CancellationToken cancellation)
    {
        if (keys.Count == 0)
        {
            return;
        }

        var deleted = await RunDeletionAsync(locked, DeletionSql(keys, origins), keys, at, cancellation);
        await weights.HalveAsync(locked, deleted.FindAll(key => key.Kind == RelationshipKind.Follows), cancellation);
    }

    private static FormattableString DeletionSql(IEnumerable<EdgeKey> keys, EdgeOrigins origins) =>
        $"""
        WITH asked AS ({EdgeIdRows.Of(keys.Select(key => key.Id).Distinct())}),
        kept AS (
            UPDATE edges e SET origins = origins & {~origins} FROM asked a
            WHERE (e.from_id, e.kind, e.to_id) = (a.from_id, a.kind, a.to_id) AND origins & {~origins} <> 0)
        DELETE FROM edges e USING asked a
        WHERE (e.from_id, e.kind, e.to_id) = (a.from_id, a.kind, a.to_id) AND origins & {~origins} = 0
        RETURNING e.from_id, e.kind, e.to_id
        """;

    /// <summary>Returns the writes that inserted a row.</summary>
    private async Task<List<EdgeWrite>> UpsertAsync(
        List<EdgeWrite> writes, EdgeOrigins origin, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(writes.Select(write => new
        {
            write.Key.FromId,
            write.Key.ToId,
            write.Key.Kind,
            UpdatedAt = write.At,
            FromName = write.Key.From,
            ToName = write.Key.To,
            write.Metadata,
        }));
        var isFromApi = origin == EdgeOrigins.Api;

        // PostgreSQL's xmax is 0 only for a row that was inserted.
        var inserted = await QueryIdsAsync(
            $"""
            WITH written AS (
                INSERT INTO edges AS e ({rows.Columns}, origins) SELECT *, {origin} FROM {rows} AS incoming
                ON CONFLICT (from_id, kind, to_id) DO UPDATE SET origins = e.origins | excluded.origins,
                    updated_at = CASE WHEN {isFromApi} THEN excluded.updated_at ELSE e.updated_at END,
                    metadata = CASE WHEN {isFromApi} THEN excluded.metadata ELSE e.metadata END
                RETURNING from_id, kind, to_id, xmax = 0 AS is_inserted)
            SELECT from_id, kind, to_id FROM written WHERE is_inserted
            """,
            cancellation);
        return writes.FindAll(write => inserted.Contains(write.Key.Id));
    }

    /// <summary>Runs SQL that deletes edges, applies the effects, and returns the keys that were deleted.</summary>
    private async Task<List<EdgeKey>> RunDeletionAsync(
        LockedAccounts locked,
        FormattableString sql,
        IReadOnlyList<EdgeKey> keys,
        DateTimeOffset at,
        CancellationToken cancellation)
    {
        var deletedIds = await QueryIdsAsync(sql, cancellation);
        var deleted = keys.Distinct().Where(key => deletedIds.Contains(key.Id)).ToList();
        var changes = deleted.ConvertAll(key => new EdgeWrite(key, at));
        await effects.ApplyAsync(locked.Transaction, changes, exists: false, cancellation);
        effects.InvalidateCaches(locked.Transaction, keys);
        return deleted;
    }

    /// <summary>Zeroes the weights to what was blocked and deletes the follows of it, in one round trip.</summary>
    private async Task CascadeBlocksAsync(LockedAccounts locked, List<EdgeWrite> blocks, CancellationToken cancellation)
    {
        if (blocks.Count == 0)
        {
            return;
        }

        var follows = blocks.ConvertAll(block => block.Key with { Kind = RelationshipKind.Follows });
        var sql = SqlText.Join([weights.PrepareZeroing(locked, follows), DeletionSql(follows, EdgeOrigins.All)]);
        await RunDeletionAsync(locked, sql, follows, blocks.Max(block => block.At), cancellation);
    }

    /// <summary>Returns those of the follows whose follower blocks the account.</summary>
    private async Task<HashSet<EdgeId>> FindBlockedAsync(List<EdgeKey> follows, CancellationToken cancellation)
    {
        if (follows.Count == 0)
        {
            return [];
        }

        // Most accounts block nobody, which one look-up for each tells. Only the other accounts' follows are looked
        // up one by one.
        var followers = follows.Select(follow => follow.FromId).Distinct().ToArray();
        return await QueryIdsAsync(
            $"""
            SELECT * FROM {BulkRows.Of(follows.Select(follow => follow.Id))} AS f
            WHERE from_id = ANY(ARRAY(
                    SELECT account FROM unnest({followers}) AS account WHERE (
                        SELECT true FROM edges WHERE from_id = account AND kind = {RelationshipKind.Blocked} LIMIT 1)))
                AND (SELECT true FROM edges e
                    WHERE (e.from_id, e.kind, e.to_id) = (f.from_id, {RelationshipKind.Blocked}, f.to_id))
            """,
            cancellation);
    }

    private async Task<HashSet<EdgeId>> QueryIdsAsync(FormattableString sql, CancellationToken cancellation)
    {
        var rows = await db.QueryAsync<IdRow>(sql, cancellation);
        return [.. rows.Select(row => new EdgeId(row.FromId, row.Kind, row.ToId))];
    }

    // EF Core reads rows only into classes.
    private sealed record IdRow(AccountId FromId, RelationshipKind Kind, NodeId ToId);
}
