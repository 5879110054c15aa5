using Weir.Internal.V1;
using Weir.QueryApi.Links;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Graph;

/// <summary>The graph's own answers: a traversal, and the creators like one. Each page is cut from a fresh, deterministic list.</summary>
internal sealed class GraphWalks(
    ViewerStore viewers,
    Neighborhoods graph,
    ShareIndex index,
    ProfileDirectory profiles,
    CandidateService.CandidateServiceClient crawler,
    TimeProvider clock)
{
    private const int MaxEdgesPerNode = 300;
    private const int MaxSimilarCreators = 1000;

    public async Task<TraverseGraphResponse> TraverseAsync(TraverseGraphRequest request, string did, CancellationToken cancellation)
    {
        var kind = Fields.Known(request.Kind, "kind") == RelationshipKind.Unspecified ? RelationshipKind.Follows : request.Kind;
        var walk = new Traversal(
            Math.Max(1, Fields.Between(request.Depth, 0, Traversal.MaxDepth, "depth")),
            request.MaxEdgesPerNode == 0
                ? Neighborhoods.DefaultEdgesPerNode
                : Fields.Between(request.MaxEdgesPerNode, 1, MaxEdgesPerNode, "max_edges_per_node"),
            request.MinWeight is >= 0 and <= 1 ? request.MinWeight : throw RpcErrors.Invalid("min_weight", "It must be from 0 to 1."));

        var viewer = await viewers.OpenAsync(did);
        var (reached, edgesRead) = await walk.WalkAsync(
            viewer.Id, nodes => graph.HeaviestAsync(kind, nodes, walk.EdgesPerNode), viewer.Blocked.Contains, clock.GetUtcNow());
        var ordered = reached.OrderBy(node => node.Depth)
            .ThenByDescending(node => Math.Round(node.Weight, 6))
            .ThenBy(node => node.Id)
            .ToList();
        var (page, token) = Cut(ordered, $"traverse {did} {kind} {walk}", request.PageSize, request.PageToken);
        var nodes = await DescribeAsync(page.Select(node => node.Id), cancellation);

        return new TraverseGraphResponse
        {
            Nodes =
            {
                from node in page
                where nodes.TryGetValue(node.Id, out var known) && !viewer.Blocked.Contains(NameId.Of(known.Creator))
                select new ReachedNode { Name = nodes[node.Id].Name, Depth = node.Depth, Weight = node.Weight },
            },
            NextPageToken = token,
            TotalSize = reached.Count,
            EdgesRead = edgesRead,
        };
    }

    public async Task<ListSimilarCreatorsResponse> SimilarCreatorsAsync(
        ListSimilarCreatorsRequest request, string? did, CancellationToken cancellation)
    {
        var creator = Fields.Did(request.Creator, "creator");
        var audience = new Audience(await viewers.OpenAsync(did));
        var nearest = await graph.FetchSimilarAsync(Likeness.CreatorEmbedding, NameId.Of(creator), MaxSimilarCreators);
        var restrictions = await index.RestrictionsAsync(cancellation);

        var admitted = nearest.Ids.Zip(nearest.Weights)
            .Where(other => audience.Admits(other.First, restrictions.GetValueOrDefault(other.First)))
            .ToList();
        var (page, token) = Cut(admitted, $"similar creators {did} {creator}", request.PageSize, request.PageToken);
        var nodes = await DescribeAsync(page.Select(other => other.First), cancellation);
        var known = await profiles.GetAsync(nodes.Values.Select(node => node.Name), cancellation);
        return new ListSimilarCreatorsResponse
        {
            Creators =
            {
                page.Where(other => nodes.ContainsKey(other.First)).Select(other => new SimilarCreator
                {
                    Profile = known[nodes[other.First].Name],
                    Score = other.Second,
                    Reasons = { "Close to this creator by embedding" },
                }),
            },
            NextPageToken = token,
        };
    }

    private static (List<T> Page, string NextToken) Cut<T>(List<T> all, string query, int pageSize, string pageToken)
    {
        var start = (int)Math.Clamp(Paging.Place(pageToken, query, 1)?[0] ?? 0, 0, all.Count);
        var end = Math.Min(all.Count, start + Paging.Size(pageSize));
        return (all[start..end], end < all.Count ? Paging.Token(query, end) : "");
    }

    private async Task<Dictionary<long, Node>> DescribeAsync(IEnumerable<long> ids, CancellationToken cancellation) =>
        (await crawler.DescribeNodesAsync(new() { Ids = { ids } }, cancellationToken: cancellation)).Nodes.ToDictionary(node => node.Id);
}
