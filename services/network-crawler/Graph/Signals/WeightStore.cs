using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Reads and writes implicit edges, and has query-api drop its cache of those that change.</summary>
internal sealed class WeightStore(CrawlerDb db, ViewerChangeLog changeLog)
{
    public Task<List<ImplicitEdge>> LoadAsync(IEnumerable<EdgeId> ids, CancellationToken cancellation) =>
        db.QueryByIndexAsync<ImplicitEdge>(
            $"SELECT w.* FROM ({EdgeIdRows.Of(ids)}) AS asked JOIN implicit_edges w USING (from_id, kind, to_id)",
            cancellation);

    public Task SaveAsync(
        LockedAccounts locked, IReadOnlyCollection<ImplicitEdge> edges, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(edges.Select(edge => new
        {
            edge.FromId,
            edge.Kind,
            edge.ToId,
            edge.Weight,
            edge.UpdatedAt,
            edge.CreatorId,
            edge.IsLiked,
            edge.FromName,
            edge.ToName,
        }));
        return ChangeAsync(
            locked,
            [.. edges.Select(edge => edge.FromId)],
            $"""
            INSERT INTO implicit_edges ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (from_id, kind, to_id)
            DO UPDATE SET {rows.SetAllExcept("from_id", "kind", "to_id", "from_name", "to_name")}
            """,
            cancellation);
    }

    /// <summary>Starts an interaction weight for each new follow that has none.</summary>
    public Task StartAsync(LockedAccounts locked, List<EdgeWrite> follows, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(follows.Select(follow => new
        {
            follow.Key.FromId,
            follow.Key.ToId,
            UpdatedAt = follow.At,
            FromName = follow.Key.From,
            ToName = follow.Key.To,
        }));
        return ChangeAsync(
            locked,
            follows.ConvertAll(follow => follow.Key.FromId),
            $"""
            INSERT INTO implicit_edges ({rows.Columns}, kind, weight, is_liked)
            SELECT *, {RelationshipKind.InteractionWeight}, {SignalRule.FollowWeight}, false FROM {rows} AS incoming
            ON CONFLICT DO NOTHING
            """,
            cancellation);
    }

    /// <summary>Halves the interaction weights. A tiny one becomes 0, since PostgreSQL refuses to underflow.</summary>
    public Task HalveAsync(LockedAccounts locked, List<EdgeKey> unfollows, CancellationToken cancellation) =>
        ChangeAsync(
            locked,
            unfollows.ConvertAll(key => key.FromId),
            $"""
            UPDATE implicit_edges w SET weight = CASE WHEN weight > 1e-100 THEN weight / 2 ELSE 0 END
            FROM ({EdgeIdRows.Of(unfollows.Select(key => key.Id))}) AS k
            WHERE (w.from_id, w.kind, w.to_id) = (k.from_id, {RelationshipKind.InteractionWeight}, k.to_id)
            """,
            cancellation);

    /// <summary>
    /// Returns the statement that zeroes the edge to what was blocked, and the affinity to everything that it made.
    /// The caller runs it together with a statement of its own, to save a round trip.
    /// </summary>
    public FormattableString PrepareZeroing(LockedAccounts locked, List<EdgeKey> blocks)
    {
        InvalidateCaches(locked, blocks.ConvertAll(key => key.FromId));
        return $"""
            UPDATE implicit_edges w SET weight = 0 FROM ({EdgeIdRows.Of(blocks.Select(key => key.Id))}) AS k
            WHERE w.from_id = k.from_id AND w.weight > 0 AND (w.to_id = k.to_id OR w.creator_id = k.to_id
                OR (w.creator_id IS NULL AND w.kind = {RelationshipKind.EngagementAffinity}
                    AND (SELECT creator_id FROM items WHERE id = w.to_id) = k.to_id))
            """;
    }

    public Task DeleteAsync(LockedAccounts locked, EdgeId id, CancellationToken cancellation) => ChangeAsync(
        locked,
        [id.FromId],
        $"DELETE FROM implicit_edges WHERE (from_id, kind, to_id) = ({id.FromId}, {id.Kind}, {id.ToId})",
        cancellation);

    /// <summary>Has query-api drop the weights and reactions that it has cached of these accounts.</summary>
    public void InvalidateCaches(LockedAccounts locked, List<AccountId> viewers) =>
        locked.Transaction.AfterCommit(() => changeLog.AppendAsync(GraphPart.Weights, viewers));

    private async Task ChangeAsync(
        LockedAccounts locked, List<AccountId> viewers, FormattableString sql, CancellationToken cancellation)
    {
        if (viewers.Count > 0)
        {
            await db.ExecuteAsync(sql, cancellation);
            InvalidateCaches(locked, viewers);
        }
    }
}
