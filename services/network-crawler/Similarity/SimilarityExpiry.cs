using Weir.Shared.Retention;

namespace Weir.NetworkCrawler.Similarity;

/// <summary>A hashed embedding goes with its list. Item pairs go by themselves, as their items lose engagers and are recomputed.</summary>
internal sealed class SimilarityExpiry(CrawlerDb db, Embeddings embeddings) : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var orphans = db.Embeddings.Where(
            e => e.Space == EmbeddingSpace.HashedCreator && e.Vector != null && !db.FollowLists.Any(list => list.AccountId == e.Id));
        foreach (var name in purge.Request.DryRun ? [] : await orphans.Select(embedding => embedding.Name).ToListAsync(cancellation))
        {
            await db.InTransactionAsync(() => embeddings.PutAsync(EmbeddingSpace.HashedCreator, name, null, cancellation), cancellation);
        }

        await purge.DeleteAsync(
            "embeddings",
            $"vector IS NULL AND NOT is_stale AND updated_at < {purge.Request.AsOf - EmbeddingIndex.TombstoneLifetime}",
            cancellation);
    }
}
