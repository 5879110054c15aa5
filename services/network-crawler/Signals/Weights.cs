using Weir.NetworkCrawler.Relationships;
using Weir.Shared.Coordination;
using Weir.V1;

namespace Weir.NetworkCrawler.Signals;

/// <summary>The storage of implicit edges. Needs a transaction that holds the viewers' locks.</summary>
internal sealed class Weights(CrawlerDb db, ViewerChangeLog changeLog)
{
    public Task<List<ImplicitEdge>> LoadAsync(
        IReadOnlyList<(long From, RelationshipKind Kind, long To)> keys, CancellationToken cancellation) =>
        db.ImplicitEdges
            .FromSql(
                $"""
                SELECT w.*
                FROM unnest({keys.Column(k => k.From)}, {keys.Column(k => (int)k.Kind)}, {keys.Column(k => k.To)})
                    AS k (from_id, kind, to_id)
                JOIN implicit_edges w USING (from_id, kind, to_id)
                """)
            .AsNoTracking()
            .ToListAsync(cancellation);

    public Task SaveAsync(IReadOnlyCollection<ImplicitEdge> edges, CancellationToken cancellation) => ChangeAsync(
        edges.Column(edge => edge.FromId),
        $"""
        INSERT INTO implicit_edges (from_id, kind, to_id, weight, updated_at, creator_id, is_liked, from_name, to_name)
        SELECT * FROM unnest({edges.Column(e => e.FromId)}, {edges.Column(e => (int)e.Kind)}, {edges.Column(e => e.ToId)},
            {edges.Column(e => e.Weight)}, {edges.Column(e => e.UpdatedAt)},
            {edges.Column(e => e.CreatorId)}, {edges.Column(e => e.IsLiked)},
            {edges.Column(e => e.FromName)}, {edges.Column(e => e.ToName)})
        ON CONFLICT (from_id, kind, to_id) DO UPDATE
        SET weight = excluded.weight, updated_at = excluded.updated_at, creator_id = excluded.creator_id, is_liked = excluded.is_liked
        """,
        cancellation);

    /// <summary>A new follow starts an interaction weight, if there is none.</summary>
    public Task StartAsync(List<EdgeWrite> follows, CancellationToken cancellation) => ChangeAsync(
        follows.Column(follow => follow.Key.FromId),
        $"""
        INSERT INTO implicit_edges (from_id, to_id, updated_at, from_name, to_name, kind, weight, is_liked)
        SELECT *, {RelationshipKind.InteractionWeight}, {SignalRule.FollowWeight}, false
        FROM unnest({follows.Column(f => f.Key.FromId)}, {follows.Column(f => f.Key.ToId)}, {follows.Column(f => f.At)},
            {follows.Column(f => f.Key.From)}, {follows.Column(f => f.Key.To)})
        ON CONFLICT DO NOTHING
        """,
        cancellation);

    /// <summary>An unfollow halves the interaction weight. PostgreSQL refuses to underflow, so next to nothing becomes nothing.</summary>
    public Task HalveAsync(List<EdgeKey> unfollows, CancellationToken cancellation) => ChangeAsync(
        unfollows.Column(key => key.FromId),
        $"""
        UPDATE implicit_edges w SET weight = CASE WHEN weight > 1e-100 THEN weight / 2 ELSE 0 END
        FROM unnest({unfollows.Column(k => k.FromId)}, {unfollows.Column(k => k.ToId)}) AS k (from_id, to_id)
        WHERE (w.from_id, w.kind, w.to_id) = (k.from_id, {RelationshipKind.InteractionWeight}, k.to_id)
        """,
        cancellation);

    /// <summary>A block zeroes, and keeps, the edge to what was blocked and the affinity to everything that it made.</summary>
    /// <returns>The statement, for the caller to run together with its own.</returns>
    public FormattableString Zeroing(List<EdgeKey> blocks)
    {
        InvalidateCopies(blocks.Column(key => key.FromId));
        return $"""
            UPDATE implicit_edges w SET weight = 0
            FROM unnest((SELECT {blocks.Column(k => k.FromId)}), (SELECT {blocks.Column(k => k.ToId)})) AS k (from_id, blocked)
            WHERE w.from_id = k.from_id AND w.weight > 0 AND (w.to_id = k.blocked OR w.creator_id = k.blocked
                OR (w.creator_id IS NULL AND w.kind = {RelationshipKind.EngagementAffinity}
                    AND (SELECT creator_id FROM items WHERE id = w.to_id) = k.blocked))
            """;
    }

    private async Task ChangeAsync(long[] viewers, FormattableString sql, CancellationToken cancellation)
    {
        if (viewers.Length > 0)
        {
            await db.ExecuteAsync(sql, cancellation);
            InvalidateCopies(viewers);
        }
    }

    private void InvalidateCopies(long[] viewers) => db.AfterCommit(() => changeLog.AppendAsync(GraphPart.Weights, viewers));
}
