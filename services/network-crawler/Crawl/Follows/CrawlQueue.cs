using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>Queues the reading of follow lists. An account has one job, however many ask for it.</summary>
internal sealed class CrawlQueue(CrawlerDb db, WorkSignal<Crawler> crawler, TimeProvider clock)
{
    public Task EnqueueAsync(
        Transaction transaction,
        IEnumerable<string> dids,
        CrawlPriority priority,
        bool isAwaited,
        CancellationToken cancellation) =>
        UpsertAsync(transaction, dids, priority, isAwaited, clock.GetUtcNow(), unfollowedAt: null, cancellation);

    /// <summary>Queues an account that unfollowed somebody, when only its list can tell whom.</summary>
    /// <param name="list">Its stored list, if it has one yet.</param>
    public async Task EnqueueAfterUnfollowAsync(
        Transaction transaction, string did, bool isMember, FollowList? list, CancellationToken cancellation)
    {
        if (list is not null && !isMember && !await IsNeededAsync(list, cancellation))
        {
            list.IsNeglected = true;
            return;
        }

        var now = clock.GetUtcNow();
        var priority = isMember ? CrawlPriority.Member : CrawlPriority.Unfollow;
        var dueAt = RereadBudget.AllowedAt(list?.RereadsPaidOffAt, now);
        await UpsertAsync(transaction, [did], priority, isAwaited: false, dueAt, unfollowedAt: now, cancellation);
    }

    public static async Task<CrawlerStatus> StatusAsync(CrawlerDb db, CancellationToken cancellation) => new()
    {
        Members = await db.Members.CountAsync(cancellation),
        CrawlQueueDepth = await db.CrawlJobs.CountAsync(cancellation),
        FailedAccounts = await CountFailedAsync(db.CrawlJobs, db.FollowLists, cancellation),
    };

    /// <summary>Counts the accounts whose read keeps failing, or was refused the last time.</summary>
    public static Task<int> CountFailedAsync(
        IQueryable<CrawlJob> jobs, IQueryable<FollowList> lists, CancellationToken cancellation) =>
        jobs.Where(job => job.Failures >= CrawlJob.MaxAwaitedFailures).Select(job => job.AccountId)
            .Union(lists.Where(list => list.ReadAt == null || list.ReadAt < list.CheckedAt)
                .Select(list => list.AccountId))
            .CountAsync(cancellation);

    private Task<bool> IsNeededAsync(FollowList list, CancellationToken cancellation) => db.QuerySingleAsync<bool>(
        $"SELECT {FollowList.IsNeededSql} FROM follow_lists WHERE account_id = {list.AccountId}", cancellation);

    private async Task UpsertAsync(
        Transaction transaction,
        IEnumerable<string> dids,
        CrawlPriority priority,
        bool isAwaited,
        DateTimeOffset dueAt,
        DateTimeOffset? unfollowedAt,
        CancellationToken cancellation)
    {
        var accounts = AccountRows.Of(dids);
        if (accounts.Count == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            $"""
            INSERT INTO crawl_jobs AS j (account_id, did, priority, due_at, is_awaited, unfollowed_at, pages, failures)
            SELECT *, {priority}, {dueAt}, {isAwaited}, {unfollowedAt}::timestamptz, 0, 0
            FROM {accounts} AS incoming
            ON CONFLICT (account_id) DO UPDATE SET
                priority = least(j.priority, excluded.priority), due_at = least(j.due_at, excluded.due_at),
                is_awaited = j.is_awaited OR excluded.is_awaited,
                unfollowed_at = greatest(j.unfollowed_at, excluded.unfollowed_at)
            """,
            cancellation);
        transaction.SignalAfterCommit(crawler);
    }
}
