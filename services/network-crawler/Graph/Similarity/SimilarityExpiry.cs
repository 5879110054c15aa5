using Weir.Shared.Retention;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>
/// Purges the tombstones of deleted embeddings. Item pairs need no purge: they go when their items lose engagers and
/// are recomputed.
/// </summary>
internal sealed class SimilarityExpiry : IExpiry
{
    public Task PurgeAsync(Purge purge, CancellationToken cancellation) => purge.DeleteAsync(
        "embeddings",
        $"vector IS NULL AND NOT is_stale AND updated_at < {purge.Request.AsOf - EmbeddingIndex.TombstoneLifetime}",
        cancellation);
}
