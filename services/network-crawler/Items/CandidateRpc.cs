using Grpc.Core;
using Weir.Internal.V1;
using Weir.NetworkCrawler.Relationships;
using Weir.NetworkCrawler.Signals;
using Weir.NetworkCrawler.Similarity;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.NetworkCrawler.Items;

internal sealed class CandidateRpc(CrawlerDb db, EdgeReader edges, SimilarPairs pairs, EmbeddingIndex embeddings, TimeProvider clock)
    : CandidateService.CandidateServiceBase
{
    private const int FromFollows = 400;
    private const int FromEachCreator = 5;
    private const int FromSaved = 10_000;

    public override async Task<WeightedLists> GetHeaviestEdges(GetHeaviestEdgesRequest request, ServerCallContext context)
    {
        var found = await edges.HeaviestAsync(request.Kind, [.. request.Accounts], request.Limit, context.CancellationToken);
        return Lists(
            request.Accounts,
            found.ToLookup(edge => edge.FromId, edge => new Scored(edge.ToId, (float)edges.WeightNow(edge, request.Kind))));
    }

    public override async Task<WeightedLists> GetRecentEngagements(GetRecentEngagementsRequest request, ServerCallContext context)
    {
        const RelationshipKind Affinity = RelationshipKind.EngagementAffinity;
        var now = clock.GetUtcNow();
        var found = await db.QueryAsync<Engagement>(
            $"""
            SELECT recent.* FROM unnest({request.Accounts.ToArray()}) AS account, LATERAL (
                SELECT from_id, to_id, weight, updated_at FROM implicit_edges
                WHERE from_id = account AND kind = {Affinity} AND weight > 0 ORDER BY updated_at DESC LIMIT {request.Limit}) recent
            """,
            context.CancellationToken);
        return Lists(
            request.Accounts,
            found.ToLookup(e => e.FromId, e => new Scored(e.ToId, (float)Decay.After(e.Weight, now - e.UpdatedAt, Affinity))));
    }

    public override async Task<WeightedList> GetSimilar(GetSimilarRequest request, ServerCallContext context) => List(
        request.Likeness == Likeness.ItemEmbedding
            ? EmbeddingIndex.Nearest(await embeddings.CompareAsync(request.Id, isCreator: false, context.CancellationToken), request.Limit)
            : await pairs.OfAsync(request.Likeness, request.Id, request.Limit, context.CancellationToken));

    public override async Task<GatherCandidatesResponse> GatherCandidates(GatherCandidatesRequest request, ServerCallContext context)
    {
        // Many follows each give a few items, and a few follows many, so that the rows read stay in the thousands.
        var each = Math.Clamp(5 * FromFollows / Math.Max(1, request.FollowCount), 3, FromFollows);
        var rows = await db.QueryAsync<Gathered>(
            $"""
            WITH follows AS (SELECT to_id FROM edges WHERE from_id = {request.FollowsOf} AND kind = {RelationshipKind.Follows}),
            found (id, added_by, at) AS (
                (SELECT newest.* FROM follows, LATERAL (
                    (SELECT id, 0::bigint, created_at FROM items WHERE creator_id = to_id AND NOT is_deleted AND NOT is_reply
                    ORDER BY created_at DESC LIMIT {each})
                    UNION ALL
                    (SELECT item_id, actor_id, created_at FROM item_adds WHERE actor_id = to_id AND NOT is_removed
                    ORDER BY created_at DESC LIMIT {each})) newest
                ORDER BY created_at DESC LIMIT {FromFollows})
                UNION ALL
                SELECT newest.* FROM unnest({request.Creators.ToArray()}) AS account, LATERAL (
                    SELECT id, 0, created_at FROM items WHERE creator_id = account AND NOT is_deleted AND NOT is_reply
                    ORDER BY created_at DESC LIMIT {FromEachCreator}) newest
                UNION ALL
                (SELECT to_id, 0, updated_at FROM edges WHERE from_id = {request.SavedBy} AND kind = {RelationshipKind.Saved}
                ORDER BY updated_at DESC LIMIT {FromSaved})
                UNION ALL
                SELECT unnest({request.Items.ToArray()}), 0, NULL)
            SELECT found.id, added_by, coalesce(at, created_at) AS at, creator_id, quoted_creator_id, restrictions, sites
            FROM found LEFT JOIN LATERAL (SELECT * FROM items WHERE id = found.id LIMIT 1) item ON true
            WHERE is_deleted IS NOT TRUE AND ({request.Community == 0} OR EXISTS (
                SELECT FROM edges
                WHERE from_id IN (creator_id, added_by) AND kind = {RelationshipKind.MemberOf} AND to_id = {request.Community}))
            """,
            context.CancellationToken);
        return new GatherCandidatesResponse
        {
            Candidates =
            {
                rows.Select(row => new Candidate
                {
                    Id = row.Id,
                    Creator = row.CreatorId ?? 0,
                    QuotedCreator = row.QuotedCreatorId ?? 0,
                    AddedBy = row.AddedBy,
                    Time = row.At?.ToUnixTimeMilliseconds() ?? 0,
                    Restrictions = row.Restrictions ?? 0,
                    Sites = row.Sites ?? "",
                }),
            },
        };
    }

    public override async Task<DescribeNodesResponse> DescribeNodes(DescribeNodesRequest request, ServerCallContext context)
    {
        var rows = await db.QueryAsync<Described>(
            $"""
            SELECT asked AS id, creator, quoted_creator_id, text, link, sites, created_at, coalesce(
                item.name,
                (SELECT to_name FROM edges WHERE to_id = asked ORDER BY kind LIMIT 1),
                (SELECT to_name FROM implicit_edges WHERE to_id = asked ORDER BY kind LIMIT 1),
                (SELECT name FROM embeddings WHERE id = asked LIMIT 1)) AS name
            FROM unnest({request.Ids.Distinct().ToArray()}) AS asked LEFT JOIN items item ON item.id = asked WHERE is_deleted IS NOT TRUE
            """,
            context.CancellationToken);
        return new DescribeNodesResponse
        {
            Nodes =
            {
                rows.Where(row => row.Name is not null).Select(row => new Node
                {
                    Id = row.Id,
                    Name = row.Name,
                    Creator = row.Creator ?? Signal.AuthorOf(row.Name) ?? "",
                    QuotedCreator = row.QuotedCreatorId ?? 0,
                    Text = row.Text ?? "",
                    Link = row.Link ?? "",
                    Sites = row.Sites ?? "",
                    CreatedAt = row.CreatedAt?.ToUnixTimeMilliseconds() ?? 0,
                }),
            },
        };
    }

    private static WeightedList List(IEnumerable<Scored> entries) =>
        new() { Ids = { entries.Select(entry => entry.Id) }, Weights = { entries.Select(entry => entry.Score) } };

    private WeightedLists Lists(IEnumerable<long> accounts, ILookup<long, Scored> found) =>
        new() { AsOf = clock.GetUtcNow().ToUnixTimeMilliseconds(), Lists = { accounts.Select(account => List(found[account])) } };

    private sealed record Engagement(long FromId, long ToId, double Weight, DateTimeOffset UpdatedAt);

    private sealed record Gathered(
        long Id, long AddedBy, DateTimeOffset? At, long? CreatorId, long? QuotedCreatorId, int? Restrictions, string? Sites);

    private sealed record Described(
        long Id,
        string? Name,
        string? Creator,
        long? QuotedCreatorId,
        string? Text,
        string? Link,
        string? Sites,
        DateTimeOffset? CreatedAt);
}
