using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Crawl.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>
/// Reads one page of one account's follows in each step. The page is stored with its cursor, so that a crash
/// costs one page at most.
/// </summary>
internal sealed partial class Crawler(
    CrawlerDb db,
    CrawlClaims claims,
    XrpcClient bluesky,
    ProfileStore profiles,
    FollowListWriter lists,
    LiveFollows liveFollows,
    CrawlMetrics metrics,
    IOptions<CrawlOptions> options,
    TimeProvider clock,
    ILogger<Crawler> logger) : IWorker
{
    public const int PageSize = 100;

    /// <summary>A list is cut at 200,000 follows. This also ends a cursor that goes round in a circle.</summary>
    private const int MaxPages = 2000;

    private static readonly TimeSpan LongestRetryDelay = TimeSpan.FromMinutes(10);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var due = db.CrawlJobs.AsNoTracking().Where(job => job.DueAt <= now);
        var next = await due.OrderBy(job => job.Priority).ThenBy(job => job.DueAt)
            .Take(options.Value.Concurrency + 1).Select(job => job.AccountId).ToListAsync(cancellation);
        foreach (var id in next)
        {
            var isClaimed = claims.TryAdd(id, true);
            if (!isClaimed)
            {
                continue;
            }

            try
            {
                // Another worker may have advanced the job between the listing and the claim.
                if (await due.FirstOrDefaultAsync(job => job.AccountId == id, cancellation) is { } job)
                {
                    await ReadPageAsync(job, cancellation);
                }

                return true;
            }
            finally
            {
                claims.TryRemove(id, out _);
            }
        }

        return false;
    }

    private async Task ReadPageAsync(CrawlJob asked, CancellationToken cancellation)
    {
        using var span = Telemetry.Source.StartActivity("crawl follows")?.SetTag("weir.account", asked.Did);
        var askedAt = clock.GetUtcNow();
        try
        {
            var reply = await bluesky.AppViewAsync(
                "app.bsky.graph.getFollows",
                [("actor", asked.Did), ("limit", $"{PageSize}"), ("cursor", asked.Cursor)],
                cancellation);
            var follows = ProfileView.ReadList(reply, "follows");
            var cursor = XrpcClient.NextCursor(reply, asked.Cursor);
            await db.InTransactionAsync(
                transaction => profiles.StoreAsync(transaction, follows, cancellation), cancellation);
            await UpdateAsync(
                asked,
                (locked, job) => StorePageAsync(locked, job, follows, cursor, askedAt, cancellation),
                cancellation);
            metrics.PageRead();
        }
        catch (XrpcException error)
        {
            LogFailure(asked.Did, error.Message);
            await UpdateAsync(
                asked,
                (locked, job) => FailAsync(locked.Transaction, job, error.IsRefusal, cancellation),
                cancellation);
        }
    }

    // If this replica lost the crawl's lock, another may have stored the page already. The job has then moved on,
    // and the change is dropped.
    private Task UpdateAsync(
        CrawlJob asked, Func<LockedAccounts, CrawlJob, Task> change, CancellationToken cancellation) =>
        db.WithAccountsLockedAsync([asked.AccountId], async locked =>
        {
            var jobs = await db.CrawlJobs
                .FromSql($"SELECT * FROM crawl_jobs WHERE account_id = {asked.AccountId.Value} FOR UPDATE")
                .ToListAsync(cancellation);
            if (jobs is [var job] && job.Pages == asked.Pages && job.StartedAt == asked.StartedAt)
            {
                await change(locked, job);
            }
        },
        cancellation);

    private async Task StorePageAsync(
        LockedAccounts locked,
        CrawlJob job,
        IReadOnlyList<ProfileView> follows,
        string? cursor,
        DateTimeOffset askedAt,
        CancellationToken cancellation)
    {
        var followed = follows.Select(profile => AccountId.Of(profile.Did).Value).ToArray();
        var startedAt = job.StartedAt ?? askedAt;
        if (cursor is not null && job.Pages + 1 < MaxPages)
        {
            db.CrawlPages.Add(new CrawlPage(job.AccountId, job.Pages, followed));
            job.Pages++;
            job.Cursor = cursor;
            job.StartedAt = startedAt;
            job.Failures = 0;
            await StopWaitingIfLongAsync(locked.Transaction, job, cancellation);
            return;
        }

        var earlierPages = await TakePagesAsync(job, cancellation);
        var all = followed.Concat(earlierPages).ToIds<AccountId>().ToHashSet();
        await liveFollows.OverlayAsync(job.AccountId, all, startedAt - options.Value.AppViewLag, cancellation);
        var list = await MarkListCheckedAsync(locked.Transaction, job, cancellation);
        await lists.ReplaceAsync(locked, list, all, cancellation);
        list.ReadAt = list.CheckedAt;
        if (job.UnfollowedAt is not null)
        {
            var isMember = await IsMemberAsync(job, cancellation);
            list.RereadsPaidOffAt = RereadBudget.Charge(list.RereadsPaidOffAt, job.Pages + 1, isMember, list.CheckedAt);
        }

        if (job.UnfollowedAt is { } unfollowedAt && unfollowedAt + options.Value.AppViewLag > startedAt)
        {
            // The AppView may not have shown that unfollow yet, so the job starts over.
            var wantedAt = unfollowedAt > startedAt ? unfollowedAt : unfollowedAt + options.Value.AppViewLag;
            job.DueAt = RereadBudget.AllowedAt(list.RereadsPaidOffAt, wantedAt);
            job.Pages = 0;
            job.Cursor = null;
            job.StartedAt = null;
            job.Failures = 0;
            job.IsAwaited = false;
        }
        else
        {
            db.CrawlJobs.Remove(job);
        }
    }

    private async Task StopWaitingIfLongAsync(Transaction transaction, CrawlJob job, CancellationToken cancellation)
    {
        var isHoldingUp = job.IsAwaited || job.Priority != CrawlPriority.Routine;
        if (job.Pages >= CrawlJob.MaxAwaitedPages && isHoldingUp && !await IsMemberAsync(job, cancellation))
        {
            job.IsAwaited = false;
            job.Priority = CrawlPriority.Routine;
            NetworkChange.Record(transaction, [job.AccountId]);
        }
    }

    private Task<bool> IsMemberAsync(CrawlJob job, CancellationToken cancellation) =>
        db.Members.AnyAsync(member => member.Id == job.AccountId, cancellation);

    private async Task FailAsync(Transaction transaction, CrawlJob job, bool isRefusal, CancellationToken cancellation)
    {
        if (isRefusal)
        {
            await TakePagesAsync(job, cancellation);
            await MarkListCheckedAsync(transaction, job, cancellation);
            db.CrawlJobs.Remove(job);
            return;
        }

        var delaySeconds = Math.Min(double.Exp2(job.Failures), LongestRetryDelay.TotalSeconds);
        job.DueAt = clock.GetUtcNow() + TimeSpan.FromSeconds(delaySeconds);
        job.Failures++;
        NetworkChange.Record(transaction, [job.AccountId]);
    }

    private Task<List<long>> TakePagesAsync(CrawlJob job, CancellationToken cancellation) => db.QueryAsync<long>(
        $"""
        WITH pages AS (DELETE FROM crawl_pages WHERE account_id = {job.AccountId} RETURNING followed)
        SELECT unnest(followed) FROM pages
        """,
        cancellation);

    private async Task<FollowList> MarkListCheckedAsync(
        Transaction transaction, CrawlJob job, CancellationToken cancellation)
    {
        var list = await db.FollowLists.FindAsync([job.AccountId], cancellation)
            ?? db.FollowLists.Add(new FollowList { AccountId = job.AccountId, Did = job.Did }).Entity;
        list.CheckedAt = clock.GetUtcNow();
        list.IsNeglected = false;
        NetworkChange.Record(transaction, [job.AccountId]);
        return list;
    }

    [LoggerMessage(LogLevel.Warning, "The follows of {Did} could not be read: {Cause}")]
    private partial void LogFailure(string did, string cause);
}
