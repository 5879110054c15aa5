using Google.Protobuf.WellKnownTypes;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Reads explicit and implicit edges in one shape.</summary>
internal sealed class EdgeReader(CrawlerDb db, TimeProvider clock)
{
    public IQueryable<EdgeView> OfKind(RelationshipKind kind) => EdgeKinds.IsImplicit(kind)
        ? db.ImplicitEdges.Where(e => e.Kind == kind).Select(e => new EdgeView
        {
            FromId = e.FromId,
            ToId = e.ToId,
            From = e.FromName,
            To = e.ToName,
            Weight = e.Weight,
            WeighedAt = e.UpdatedAt,
            UpdatedAt = e.UpdatedAt,
        })
        : db.Edges.Where(e => e.Kind == kind).Select(e => new EdgeView
        {
            FromId = e.FromId,
            ToId = e.ToId,
            From = e.FromName,
            To = e.ToName,
            Weight = 1,
            UpdatedAt = e.UpdatedAt,
            Metadata = e.Metadata,
        });

    /// <summary>
    /// Returns up to <paramref name="limit"/> edges from each account: the heaviest, and then the newest. The weight
    /// of a follow is the interaction weight between the same two accounts.
    /// </summary>
    public Task<List<EdgeView>> HeaviestAsync(
        RelationshipKind kind, AccountId[] accounts, int limit, CancellationToken cancellation)
    {
        var isFollow = kind == RelationshipKind.Follows;
        FormattableString implicitEdges = $"""
            SELECT from_id, to_id, from_name AS "from", to_name AS "to", weight, updated_at AS weighed_at,
                updated_at, NULL AS metadata
            FROM implicit_edges WHERE from_id = account AND kind = {kind} ORDER BY strength DESC, to_id
            """;
        FormattableString explicitEdges = $"""
            SELECT e.from_id, e.to_id, e.from_name AS "from", e.to_name AS "to", w.updated_at AS weighed_at,
                e.updated_at, e.metadata, coalesce(w.weight, {(isFollow ? 0.0 : 1.0)}) AS weight
            FROM edges e LEFT JOIN implicit_edges w ON {isFollow}
                AND (w.from_id, w.kind, w.to_id) = (account, {RelationshipKind.InteractionWeight}, e.to_id)
            WHERE e.from_id = account AND e.kind = {kind}
            ORDER BY w.strength DESC NULLS LAST, e.updated_at DESC, e.to_id
            """;
        var ordered = EdgeKinds.IsImplicit(kind) ? implicitEdges : explicitEdges;
        return db.QueryAsync<EdgeView>(
            SqlText.PreferIndexes(
                $"SELECT top.* FROM unnest({accounts}) AS account, LATERAL ({ordered} LIMIT {limit}) top"),
            cancellation);
    }

    public double WeightNow(EdgeView edge, RelationshipKind kind) =>
        edge.WeighedAt is { } at ? Decay.After(edge.Weight, clock.GetUtcNow() - at, kind) : edge.Weight;

    public Relationship Describe(EdgeView edge, RelationshipKind kind) => new()
    {
        Kind = kind,
        From = edge.From,
        To = edge.To,
        Weight = WeightNow(edge, kind),
        UpdatedAt = edge.UpdatedAt.ToTimestamp(),
        Metadata = edge.Metadata ?? "",
    };
}
