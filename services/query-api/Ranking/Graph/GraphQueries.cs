using Weir.Internal.V1;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Graph;

/// <summary>
/// Answers the two questions that are about the graph itself: a traversal, and the creators similar to one. Their
/// lists are deterministic, so each page is cut from a fresh one and no snapshot is kept.
/// </summary>
internal sealed class GraphQueries(
    Audiences audiences,
    Neighborhoods graph,
    ShareIndex index,
    ProfileDirectory profiles,
    CandidateService.CandidateServiceClient crawler,
    TimeProvider clock)
{
    private const int MaxEdgesPerNode = 300;
    private const int MaxSimilarCreators = 1000;

    public async Task<TraverseGraphResponse> TraverseAsync(
        TraverseGraphRequest request, string did, CancellationToken cancellation)
    {
        var kind = Fields.Known(request.Kind, "kind");
        if (kind == RelationshipKind.Unspecified)
        {
            kind = RelationshipKind.Follows;
        }

        var traversal = TraversalOf(request);
        var audience = await audiences.OpenAsync(new Reader(did), Surface.Graph, cancellation);
        var excluded = audience.ExcludedIds.ToHashSet();
        var (visited, edgesRead) = await traversal.WalkAsync(
            AccountId.Of(did),
            nodes => graph.HeaviestAsync(kind, nodes, traversal.EdgesPerNode),
            node => !excluded.Contains(node),
            clock.GetUtcNow());

        // Weights decay between two pages, so they are rounded to keep the order the same.
        var ordered = visited
            .OrderBy(node => node.Depth)
            .ThenByDescending(node => Math.Round(node.Weight, 6))
            .ThenBy(node => node.Id)
            .ToList();
        var (page, token) = CutPage(ordered, $"traverse {did} {kind} {traversal}", request.PageSize, request.PageToken);
        var described = await crawler.DescribeAsync(page.Select(node => node.Id), audience.Viewer, cancellation);

        var response = new TraverseGraphResponse
        {
            NextPageToken = token,
            TotalSize = visited.Count,
            EdgesRead = edgesRead,
        };
        foreach (var node in page)
        {
            if (described.TryGetValue(node.Id, out var known)
                && audience.Allows(NodeDescriptions.FactsOf(known, AccountRestrictions.None)))
            {
                response.Nodes.Add(new ReachedNode { Name = known.Name, Depth = node.Depth, Weight = node.Weight });
            }
        }

        return response;
    }

    public async Task<ListSimilarCreatorsResponse> SimilarCreatorsAsync(
        ListSimilarCreatorsRequest request, Reader reader, CancellationToken cancellation)
    {
        var creator = Fields.Did(request.Creator, "creator");
        var audience = await audiences.OpenAsync(reader, Surface.Ranking, cancellation);
        var nearest = await graph.FetchSimilarAsync(
            Likeness.CreatorEmbedding, AccountId.Of(creator), MaxSimilarCreators);
        var restrictions = await index.RestrictionsAsync(cancellation);

        var allowed = nearest.Ids
            .Zip(nearest.Weights, (id, score) => (Id: id, Score: score))
            .Where(other => audience.AllowsAccount(restrictions.FactsOf(new AccountId(other.Id.Value))))
            .ToList();
        var (page, token) = CutPage(
            allowed, $"similar creators {reader.Did} {creator}", request.PageSize, request.PageToken);
        var described = await crawler.DescribeAsync(page.Select(other => other.Id), audience.Viewer, cancellation);
        var known = await profiles.GetAsync(described.Values.Select(node => node.Name), cancellation);

        var response = new ListSimilarCreatorsResponse { NextPageToken = token };
        foreach (var other in page)
        {
            if (described.TryGetValue(other.Id, out var node))
            {
                response.Creators.Add(new SimilarCreator
                {
                    Profile = known[node.Name],
                    Score = other.Score,
                    Reasons = { "Close to this creator by embedding" },
                });
            }
        }

        return response;
    }

    private static Traversal TraversalOf(TraverseGraphRequest request)
    {
        var depth = Math.Max(1, Fields.Between(request.Depth, 0, Traversal.MaxDepth, "depth"));
        var edgesPerNode = request.MaxEdgesPerNode == 0
            ? Neighborhoods.DefaultEdgesPerNode
            : Fields.Between(request.MaxEdgesPerNode, 1, MaxEdgesPerNode, "max_edges_per_node");
        if (request.MinWeight is not (>= 0 and <= 1))
        {
            throw RpcErrors.Invalid("min_weight", "It must be from 0 to 1.");
        }

        return new Traversal(depth, edgesPerNode, request.MinWeight);
    }

    private static (List<T> Page, string NextToken) CutPage<T>(
        List<T> all, string queryKey, int pageSize, string pageToken)
    {
        var start = (int)Math.Clamp(Paging.ReadToken<Cursor>(pageToken, queryKey)?.Next ?? 0, 0, all.Count);
        var end = Math.Min(all.Count, start + Paging.Size(pageSize));
        return (all[start..end], end < all.Count ? Paging.WriteToken(queryKey, new Cursor(end)) : "");
    }

    private readonly record struct Cursor(long Next);
}
