using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Graph;

internal sealed class SimilarityRpc(Caller caller, SimilarityService.SimilarityServiceClient crawler)
    : SimilarityService.SimilarityServiceBase
{
    public override async Task<Empty> PutEmbedding(PutEmbeddingRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.PutEmbeddingAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<Empty> DeleteEmbedding(DeleteEmbeddingRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.DeleteEmbeddingAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<RecomputeSimilarityResponse> RecomputeSimilarity(
        RecomputeSimilarityRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.RecomputeSimilarityAsync(request, cancellationToken: context.CancellationToken);
    }
}
