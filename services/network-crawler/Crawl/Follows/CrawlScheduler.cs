using Microsoft.Extensions.Options;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>Queues the reads that catch what the stream missed.</summary>
internal sealed class CrawlScheduler(
    CrawlerDb db, CrawlQueue queue, CrawlMetrics metrics, IOptions<CrawlOptions> options, TimeProvider clock)
    : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await db.InTransactionAsync(transaction => ScheduleAsync(transaction, cancellation), cancellation);
        metrics.Status = await CrawlQueue.StatusAsync(db, cancellation);
        return false;
    }

    private async Task ScheduleAsync(Transaction transaction, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var idle = db.FollowLists.Where(list => !db.CrawlJobs.Any(job => job.AccountId == list.AccountId));

        var reconciled = now - options.Value.ReconcileInterval;
        var members = await idle
            .Where(list => list.CheckedAt <= reconciled && db.Members.Any(member => member.Id == list.AccountId))
            .Select(list => list.Did)
            .ToListAsync(cancellation);
        await queue.EnqueueAsync(transaction, members, CrawlPriority.Member, isAwaited: false, cancellation);

        if (await db.TryClaimChoreAsync(transaction, "refresh-lists", options.Value.RefreshInterval, now, cancellation))
        {
            var tenth = (await db.FollowLists.CountAsync(cancellation) + 9) / 10;
            var stalest = await idle.OrderBy(list => list.CheckedAt)
                .Take(tenth)
                .Select(list => list.Did)
                .ToListAsync(cancellation);
            await queue.EnqueueAsync(transaction, stalest, CrawlPriority.Routine, isAwaited: false, cancellation);
        }
    }
}
