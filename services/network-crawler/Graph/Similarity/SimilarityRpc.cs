using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>Serves the calls that store embeddings and have similar items recomputed.</summary>
internal sealed class SimilarityRpc(
    CrawlerDb db,
    EmbeddingWriter embeddings,
    ItemSimilarity items,
    IGraphObserver observer,
    WorkSignal<ItemSimilarityWorker> worker) : SimilarityService.SimilarityServiceBase
{
    private const int MaxDimensions = 4096;

    public override Task<Empty> PutEmbedding(PutEmbeddingRequest request, ServerCallContext context)
    {
        var unit = request.Vector.Count <= MaxDimensions ? Vectors.Normalise([.. request.Vector]) : null;
        if (unit is null)
        {
            throw RpcErrors.Invalid("vector", $"It must have from 1 to {MaxDimensions} finite numbers, not all 0.");
        }

        return PutAsync(request.Creator, request.Item, unit, context.CancellationToken);
    }

    public override Task<Empty> DeleteEmbedding(DeleteEmbeddingRequest request, ServerCallContext context) =>
        PutAsync(request.Creator, request.Item, unit: null, context.CancellationToken);

    public override async Task<RecomputeSimilarityResponse> RecomputeSimilarity(
        RecomputeSimilarityRequest request, ServerCallContext context)
    {
        if (request.Item == "")
        {
            await items.QueueChangedAsync(change: null, context.CancellationToken);
        }
        else
        {
            await items.RecomputeAsync(ItemId.Of(ReadItem(request.Item)), context.CancellationToken);
        }

        var queued = await db.SimilarityJobs.CountAsync(job => job.IsDue, context.CancellationToken);
        worker.Set();
        return new RecomputeSimilarityResponse { QueuedItems = queued };
    }

    private static string ReadItem(string item) => LinkIdentity.ItemName(Fields.Name(item, "item"));

    private async Task<Empty> PutAsync(string creator, string item, float[]? unit, CancellationToken cancellation)
    {
        var isCreator = creator != "";
        var space = isCreator ? EmbeddingSpace.AppCreator : EmbeddingSpace.AppItem;
        var name = isCreator ? Fields.Did(creator, "creator") : ReadItem(item);
        await db.InTransactionAsync(
            async transaction =>
            {
                await embeddings.PutAsync(transaction, space, name, unit, cancellation);
                if (isCreator && unit is null)
                {
                    observer.OnCreatorEmbeddingDeleted(transaction, AccountId.Of(name));
                }
            },
            cancellation);
        return new Empty();
    }
}
