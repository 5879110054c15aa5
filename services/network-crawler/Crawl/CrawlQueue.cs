using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>One job an account, however many ask for it. Needs a transaction.</summary>
internal sealed class CrawlQueue(CrawlerDb db, WorkSignal<Crawler> crawler, TimeProvider clock)
{
    public Task EnqueueAsync(IEnumerable<string> dids, CrawlPriority priority, bool isAwaited, CancellationToken cancellation) =>
        UpsertAsync(dids, priority, isAwaited, unfollowedAt: null, cancellation);

    /// <summary>The account unfollowed somebody, and only its list can tell whom.</summary>
    public Task EnqueueAfterUnfollowAsync(string did, bool isMember, CancellationToken cancellation) =>
        UpsertAsync([did], isMember ? CrawlPriority.Member : CrawlPriority.Unfollow, isAwaited: false, clock.GetUtcNow(), cancellation);

    public static async Task<CrawlerStatus> StatusAsync(CrawlerDb db, CancellationToken cancellation) => new()
    {
        Members = await db.Members.CountAsync(cancellation),
        CrawlQueueDepth = await db.CrawlJobs.CountAsync(cancellation),
        FailedAccounts = await CountFailedAsync(db.CrawlJobs, db.FollowLists, cancellation),
    };

    /// <summary>The accounts among these whose read keeps failing, or was refused the last time.</summary>
    public static Task<int> CountFailedAsync(IQueryable<CrawlJob> jobs, IQueryable<FollowList> lists, CancellationToken cancellation) =>
        jobs.Where(job => job.Failures >= CrawlJob.Patience).Select(job => job.AccountId)
            .Union(lists.Where(list => list.ReadAt == null || list.ReadAt < list.CheckedAt).Select(list => list.AccountId))
            .CountAsync(cancellation);

    private async Task UpsertAsync(
        IEnumerable<string> dids, CrawlPriority priority, bool isAwaited, DateTimeOffset? unfollowedAt, CancellationToken cancellation)
    {
        var accounts = dids.Where(Syntax.IsOnBluesky).Distinct().OrderBy(NameId.Of).ToArray();
        if (accounts.Length == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            $"""
            INSERT INTO crawl_jobs AS j (account_id, did, priority, due_at, is_awaited, unfollowed_at, pages, failures)
            SELECT *, {priority}, {clock.GetUtcNow()}, {isAwaited}, {unfollowedAt}::timestamptz, 0, 0
            FROM unnest({accounts.Column(NameId.Of)}, {accounts})
            ON CONFLICT (account_id) DO UPDATE SET
                priority = least(j.priority, excluded.priority), due_at = least(j.due_at, excluded.due_at),
                is_awaited = j.is_awaited OR excluded.is_awaited, unfollowed_at = greatest(j.unfollowed_at, excluded.unfollowed_at)
            """,
            cancellation);
        db.RingAfterCommit(crawler);
    }
}
