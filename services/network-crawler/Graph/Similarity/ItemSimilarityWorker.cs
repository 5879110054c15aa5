namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>
/// Recomputes similar items: all of them weekly, those whose engagers moved by over a tenth hourly, and the
/// hottest hundredth every quarter of an hour.
/// </summary>
internal sealed class ItemSimilarityWorker(CrawlerDb db, ItemSimilarity similarity, TimeProvider clock) : IWorker
{
    private const int ItemsPerStep = 50;

    private static readonly TimeSpan HotInterval = TimeSpan.FromMinutes(15);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await WhenDueAsync(
            "similarity-all", TimeSpan.FromDays(7), () => similarity.QueueChangedAsync(null, cancellation));
        await WhenDueAsync(
            "similarity-changed", TimeSpan.FromHours(1), () => similarity.QueueChangedAsync(0.1, cancellation));
        await WhenDueAsync(
            "similarity-hot", HotInterval, () => similarity.QueueHottestAsync(now - HotInterval, cancellation));

        var due = await db.SimilarityJobs.Where(job => job.IsDue)
            .OrderBy(job => job.ItemId)
            .Take(ItemsPerStep)
            .Select(job => job.ItemId)
            .ToListAsync(cancellation);
        foreach (var item in due)
        {
            await similarity.RecomputeAsync(item, cancellation);
        }

        return due.Count > 0;

        Task WhenDueAsync(string chore, TimeSpan interval, Func<Task> queue) =>
            db.InTransactionAsync(
                async transaction =>
                {
                    if (await db.TryClaimChoreAsync(transaction, chore, interval, now, cancellation))
                    {
                        await queue();
                    }
                },
                cancellation);
    }
}
