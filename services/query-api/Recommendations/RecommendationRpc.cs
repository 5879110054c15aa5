using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Graph;
using Weir.QueryApi.Links;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Recommendations;

internal sealed class RecommendationRpc(Caller caller, Recommender recommender, GraphWalks walks)
    : RecommendationService.RecommendationServiceBase
{
    private static readonly RankingProfile SimilarItems = new() { Similar = 1, MaxPerCreator = 0, MaxPerDomain = 0 };
    private static readonly RankingProfile SocialProof = new() { Engaged = 1, MaxPerCreator = 0, MaxPerDomain = 0 };

    public override async Task<ListRecommendationsResponse> ListRecommendations(
        ListRecommendationsRequest request, ServerCallContext context) =>
        await recommender.ListAsync(request, await ReaderAsync(request.Viewer, context), context.CancellationToken);

    public override async Task<ListRecommendationsResponse> ListSimilarItems(ListSimilarItemsRequest request, ServerCallContext context) =>
        await recommender.ListAsync(
            new()
            {
                Profile = nameof(SimilarItems),
                Anchor = Fields.Name(request.Item, "item"),
                PageSize = request.PageSize,
                PageToken = request.PageToken,
            },
            await ReaderAsync(request.Viewer, context),
            SimilarItems,
            context.CancellationToken);

    public override async Task<ListRecommendationsResponse> ListSocialProof(ListSocialProofRequest request, ServerCallContext context) =>
        await recommender.ListAsync(
            new() { Profile = nameof(SocialProof), PageSize = request.PageSize, PageToken = request.PageToken },
            await ReaderAsync(request.Viewer, context),
            SocialProof,
            context.CancellationToken);

    public override async Task<ListSimilarCreatorsResponse> ListSimilarCreators(
        ListSimilarCreatorsRequest request, ServerCallContext context) =>
        await walks.SimilarCreatorsAsync(
            request, await caller.OptionalViewerAsync(request.Viewer, context.CancellationToken), context.CancellationToken);

    public override async Task<TraverseGraphResponse> TraverseGraph(TraverseGraphRequest request, ServerCallContext context)
    {
        if (request.Depth > 1)
        {
            caller.RequireAdmin();
        }

        return await walks.TraverseAsync(
            request, await caller.ViewerAsync(request.Viewer, context.CancellationToken), context.CancellationToken);
    }

    private async Task<Reader> ReaderAsync(string viewer, ServerCallContext context) =>
        new(await caller.OptionalViewerAsync(viewer, context.CancellationToken));
}
