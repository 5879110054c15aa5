using Microsoft.Extensions.Options;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>
/// Queues the reads that catch what the stream missed. They go by need, and take a fixed part of the rate budget. With
/// more members each list waits longer, and nothing else slows down.
/// </summary>
internal sealed class CrawlScheduler(
    CrawlerDb db,
    CrawlQueue queue,
    CrawlMetrics metrics,
    IOptions<CrawlOptions> options,
    IOptions<BlueskyOptions> bluesky,
    TimeProvider clock) : IWorker
{
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(5);

    /// <summary>Members' own lists get this part of the budget, and the other lists as much again.</summary>
    private const double BudgetShare = 0.125;

    /// <summary>A tenth of the lists is due in each refresh interval, so each is due after ten of them.</summary>
    private const int RefreshIntervalsPerList = 10;

    private const int MaxListsPerStep = 200;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await db.InTransactionAsync(transaction => ScheduleAsync(transaction, cancellation), cancellation);
        metrics.Status = await CrawlQueue.StatusAsync(db, cancellation);
        return false;
    }

    private async Task ScheduleAsync(Transaction transaction, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var isBehind = await db.CrawlJobs.AnyAsync(
            job => job.Priority == CrawlPriority.Routine && job.DueAt <= now && job.Pages < CrawlJob.MaxAwaitedPages,
            cancellation);
        if (isBehind || !await db.TryClaimChoreAsync(transaction, "reconcile", Interval * 0.9, now, cancellation))
        {
            return;
        }

        var members = await FindDueMembersAsync(now, cancellation);
        var others = await FindDueListsAsync(now, cancellation);
        var dids = WithinBudget(members).Concat(WithinBudget(others));
        await queue.EnqueueAsync(transaction, dids, CrawlPriority.Routine, isAwaited: false, cancellation);
    }

    /// <summary>The wait doubles for as long as a member stays away, and ends when they read again.</summary>
    private Task<List<DueList>> FindDueMembersAsync(DateTimeOffset now, CancellationToken cancellation) =>
        db.QueryAsync<DueList>(
            SqlText.PreferIndexes(
                $"""
                SELECT id, m.did, cardinality(followed) AS follows
                FROM members m JOIN follow_lists list ON list.account_id = m.id
                WHERE NOT is_dormant AND checked_at <= {now - options.Value.ReconcileInterval}
                    AND checked_at + (checked_at - m.read_at) <= {now}
                    AND NOT EXISTS (SELECT FROM crawl_jobs WHERE account_id = m.id)
                ORDER BY checked_at LIMIT {MaxListsPerStep}
                """),
            cancellation);

    /// <summary>Returns the stalest lists that a reader needs, and sets aside those that none does.</summary>
    private Task<List<DueList>> FindDueListsAsync(DateTimeOffset now, CancellationToken cancellation) =>
        db.QueryAsync<DueList>(
            SqlText.PreferIndexes(
                $"""
                WITH stalest AS MATERIALIZED (
                    SELECT account_id AS id, did, cardinality(followed) AS follows, checked_at,
                        {FollowList.IsNeededSql} AS is_needed
                    FROM follow_lists
                    WHERE NOT is_neglected
                        AND checked_at <= {now - (RefreshIntervalsPerList * options.Value.RefreshInterval)}
                        AND NOT EXISTS (SELECT FROM crawl_jobs WHERE account_id = follow_lists.account_id)
                    ORDER BY checked_at LIMIT {MaxListsPerStep}),
                set_aside AS (
                    UPDATE follow_lists SET is_neglected = true WHERE account_id = ANY(ARRAY(
                        SELECT account_id FROM follow_lists
                        WHERE account_id IN (SELECT id FROM stalest WHERE NOT is_needed) FOR UPDATE SKIP LOCKED)))
                SELECT id, did, follows FROM stalest WHERE is_needed ORDER BY checked_at
                """),
            cancellation);

    /// <summary>Returns the first lists, up to the pages that one interval allows.</summary>
    private IEnumerable<string> WithinBudget(List<DueList> lists)
    {
        var pagesLeft = BudgetShare * bluesky.Value.RequestsPerSecond * Interval.TotalSeconds;
        foreach (var list in lists)
        {
            // A list that does not fit is taken with a chance in proportion, which keeps the average within budget.
            var pages = 1 + (list.Follows / Crawler.PageSize);
            if (Random.Shared.NextDouble() * pages < pagesLeft)
            {
                yield return list.Did;
            }

            pagesLeft -= pages;
        }
    }

    private sealed record DueList(AccountId Id, string Did, int Follows);
}
