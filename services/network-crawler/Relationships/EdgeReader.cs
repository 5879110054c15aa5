using Google.Protobuf.WellKnownTypes;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.NetworkCrawler.Relationships;

/// <summary>An edge of any kind, as it is stored.</summary>
internal sealed class EdgeView
{
    public long FromId { get; init; }

    public long ToId { get; init; }

    public required string From { get; init; }

    public required string To { get; init; }

    public double Weight { get; init; }

    /// <summary>When <see cref="Weight"/> held, for one that decays.</summary>
    public DateTimeOffset? WeighedAt { get; init; }

    public DateTimeOffset UpdatedAt { get; init; }

    public string? Metadata { get; init; }
}

/// <summary>Reads explicit and implicit edges in one shape.</summary>
internal sealed class EdgeReader(CrawlerDb db, TimeProvider clock)
{
    public IQueryable<EdgeView> OfKind(RelationshipKind kind) => EdgeFields.IsImplicit(kind)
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
    /// Up to <paramref name="limit"/> edges from each account: the heaviest, then the newest. A follow weighs its interaction.
    /// </summary>
    public Task<List<EdgeView>> HeaviestAsync(RelationshipKind kind, long[] accounts, int limit, CancellationToken cancellation) =>
        db.QueryAsync<EdgeView>(
            EdgeFields.IsImplicit(kind)
                ? (FormattableString)$"""
                SELECT top.* FROM unnest({accounts}) AS account, LATERAL (
                    SELECT from_id, to_id, from_name AS "from", to_name AS "to", weight, updated_at AS weighed_at,
                        updated_at, NULL AS metadata
                    FROM implicit_edges WHERE from_id = account AND kind = {kind} ORDER BY strength DESC, to_id LIMIT {limit}) top
                """
                : $"""
                SELECT top.* FROM unnest({accounts}) AS account, LATERAL (
                    SELECT e.from_id, e.to_id, e.from_name AS "from", e.to_name AS "to", w.updated_at AS weighed_at,
                        e.updated_at, e.metadata,
                        coalesce(w.weight, {(kind == RelationshipKind.Follows ? 0.0 : 1.0)}) AS weight
                    FROM edges e LEFT JOIN implicit_edges w ON {kind == RelationshipKind.Follows}
                        AND (w.from_id, w.kind, w.to_id) = (account, {RelationshipKind.InteractionWeight}, e.to_id)
                    WHERE e.from_id = account AND e.kind = {kind}
                    ORDER BY w.strength DESC NULLS LAST, e.updated_at DESC, e.to_id LIMIT {limit}) top
                """,
            cancellation);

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
