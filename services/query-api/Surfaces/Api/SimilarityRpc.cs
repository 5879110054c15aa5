using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The calls that store embeddings and recompute similarity, in network-crawler. They change everyone's results, so
/// they need the admin key.
/// </summary>
internal sealed class SimilarityRpc(Caller caller, SimilarityService.SimilarityServiceClient crawler)
    : SimilarityService.SimilarityServiceBase
{
    public override async Task<Empty> PutEmbedding(PutEmbeddingRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.PutEmbeddingAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<Empty> DeleteEmbedding(DeleteEmbeddingRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.DeleteEmbeddingAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<RecomputeSimilarityResponse> RecomputeSimilarity(
        RecomputeSimilarityRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.RecomputeSimilarityAsync(request, caller.PassOn(context.CancellationToken));
    }
}
