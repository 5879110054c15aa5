using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Similarity;

internal sealed class SimilarityRpc(CrawlerDb db, Embeddings embeddings, ItemSimilarity items, WorkSignal<ItemSimilarityWorker> worker)
    : SimilarityService.SimilarityServiceBase
{
    private const int MaxDimensions = 4096;

    public override Task<Empty> PutEmbedding(PutEmbeddingRequest request, ServerCallContext context) => PutAsync(
        request.Creator,
        request.Item,
        (request.Vector.Count <= MaxDimensions ? Embeddings.Normalise([.. request.Vector]) : null)
            ?? throw RpcErrors.Invalid("vector", $"It must have from 1 to {MaxDimensions} finite numbers, not all 0."),
        context.CancellationToken);

    public override Task<Empty> DeleteEmbedding(DeleteEmbeddingRequest request, ServerCallContext context) =>
        PutAsync(request.Creator, request.Item, null, context.CancellationToken);

    public override async Task<RecomputeSimilarityResponse> RecomputeSimilarity(
        RecomputeSimilarityRequest request, ServerCallContext context)
    {
        await (request.Item == ""
            ? items.QueueChangedAsync(-1, context.CancellationToken)
            : items.RecomputeAsync(NameId.Of(LinkIdentity.ItemName(Fields.Name(request.Item, "item"))), context.CancellationToken));
        var queued = await db.SimilarityJobs.CountAsync(job => job.IsDue, context.CancellationToken);
        worker.Set();
        return new RecomputeSimilarityResponse { QueuedItems = queued };
    }

    private Task<Empty> PutAsync(string creator, string item, float[]? unit, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var (space, name) = creator != ""
                ? (EmbeddingSpace.AppCreator, Fields.Did(creator, "creator"))
                : (EmbeddingSpace.AppItem, LinkIdentity.ItemName(Fields.Name(item, "item")));
            await embeddings.PutAsync(space, name, unit, cancellation);

            // A crawled account that loses an app's embedding gets its hashed one back.
            await db.ExecuteAsync(
                $"UPDATE follow_lists SET is_embedded = false WHERE account_id = {NameId.Of(name)} AND {unit is null}", cancellation);
            return new Empty();
        },
        cancellation);
}
