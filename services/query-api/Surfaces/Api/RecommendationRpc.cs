using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Recommendations;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>The calls for recommendations, similar items and creators, social proof and traversals.</summary>
internal sealed class RecommendationRpc(Caller caller, Recommender recommender, GraphQueries graph)
    : RecommendationService.RecommendationServiceBase
{
    // These two calls are rankings with one source each, and without caps on a creator or a site.
    private static readonly RankingProfile SimilarItems = new() { Similar = 1, MaxPerCreator = 0, MaxPerDomain = 0 };
    private static readonly RankingProfile SocialProof = new() { Engaged = 1, MaxPerCreator = 0, MaxPerDomain = 0 };

    public override async Task<ListRecommendationsResponse> ListRecommendations(
        ListRecommendationsRequest request, ServerCallContext context)
    {
        var reader = await ReaderAsync(request.Viewer, context);
        return await recommender.ListAsync(request, reader, context.CancellationToken);
    }

    public override async Task<ListRecommendationsResponse> ListSimilarItems(
        ListSimilarItemsRequest request, ServerCallContext context)
    {
        var ranking = new ListRecommendationsRequest
        {
            Profile = nameof(SimilarItems),
            Anchor = Fields.Name(request.Item, "item"),
            PageSize = request.PageSize,
            PageToken = request.PageToken,
        };
        var reader = await ReaderAsync(request.Viewer, context);
        return await recommender.ListAsync(ranking, reader, SimilarItems, context.CancellationToken);
    }

    public override async Task<ListRecommendationsResponse> ListSocialProof(
        ListSocialProofRequest request, ServerCallContext context)
    {
        var ranking = new ListRecommendationsRequest
        {
            Profile = nameof(SocialProof),
            PageSize = request.PageSize,
            PageToken = request.PageToken,
        };
        var reader = await ReaderAsync(request.Viewer, context);
        return await recommender.ListAsync(ranking, reader, SocialProof, context.CancellationToken);
    }

    public override async Task<ListSimilarCreatorsResponse> ListSimilarCreators(
        ListSimilarCreatorsRequest request, ServerCallContext context)
    {
        var reader = await ReaderAsync(request.Viewer, context);
        return await graph.SimilarCreatorsAsync(request, reader, context.CancellationToken);
    }

    public override async Task<TraverseGraphResponse> TraverseGraph(
        TraverseGraphRequest request, ServerCallContext context)
    {
        // A second step would show a member other accounts' edges.
        if (request.Depth > 1)
        {
            caller.RequireAdmin();
        }

        var viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await graph.TraverseAsync(request, viewer, context.CancellationToken);
    }

    private async Task<Reader> ReaderAsync(string viewer, ServerCallContext context) =>
        new(await caller.OptionallyActForAsync(viewer, context.CancellationToken));
}
