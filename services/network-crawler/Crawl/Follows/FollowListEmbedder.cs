using Weir.NetworkCrawler.Graph.Similarity;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>Gives each crawled account an embedding, hashed from whom it follows.</summary>
internal sealed class FollowListEmbedder(CrawlerDb db, EmbeddingWriter embeddings) : IWorker
{
    private const int ListsPerStep = 200;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        // During a crawl, nearly every list that arrives would change the others' neighbours again.
        if (await db.CrawlJobs.AnyAsync(job => job.IsAwaited && job.Failures == 0, cancellation))
        {
            return false;
        }

        return await db.InTransactionAsync(transaction => EmbedAsync(transaction, cancellation), cancellation);
    }

    private async Task<bool> EmbedAsync(Transaction transaction, CancellationToken cancellation)
    {
        var lists = await db.QueryAsync<ChangedList>(
            $"""
            UPDATE follow_lists SET is_embedded = true
            WHERE account_id = ANY(ARRAY(
                SELECT account_id FROM follow_lists WHERE NOT is_embedded LIMIT {ListsPerStep} FOR UPDATE SKIP LOCKED))
            RETURNING did, followed
            """,
            cancellation);
        foreach (var list in lists)
        {
            var vector = Vectors.Normalise(Vectors.HashedFrom(list.Followed));
            await embeddings.PutAsync(transaction, EmbeddingSpace.HashedCreator, list.Did, vector, cancellation);
        }

        return lists.Count > 0;
    }

    private sealed record ChangedList(string Did, long[] Followed);
}
