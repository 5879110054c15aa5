using System.Collections.Concurrent;
using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Accounts;
using Weir.NetworkCrawler.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>The accounts that this replica is reading at the moment.</summary>
internal sealed class CrawlClaims : ConcurrentDictionary<long, bool>;

/// <summary>
/// Reads one page of one account's follows in each step, and stores it with the cursor, so that a crash costs a page at most.
/// </summary>
internal sealed partial class Crawler(
    CrawlerDb db,
    CrawlClaims claims,
    XrpcClient bluesky,
    Profiles profiles,
    FollowLists lists,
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
        foreach (var id in next.Where(id => claims.TryAdd(id, true)))
        {
            try
            {
                // It may have moved on between the listing and the claim.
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
                "app.bsky.graph.getFollows", [("actor", asked.Did), ("limit", $"{PageSize}"), ("cursor", asked.Cursor)], cancellation);
            var follows = ProfileView.ReadList(reply, "follows");
            await db.InTransactionAsync(() => profiles.StoreAsync(follows, cancellation), cancellation);
            await UpdateAsync(
                asked,
                job => StorePageAsync(job, follows, XrpcClient.NextCursor(reply, asked.Cursor), askedAt, cancellation),
                cancellation);
            metrics.PageRead();
        }
        catch (XrpcException error)
        {
            LogFailure(asked.Did, error.Message);
            await UpdateAsync(asked, job => FailAsync(job, error.IsRefusal, cancellation), cancellation);
        }
    }

    // If the lock was lost, another replica may have stored this page already. Then the job has moved on, and this copy is dropped.
    private Task UpdateAsync(CrawlJob asked, Func<CrawlJob, Task> change, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            await db.LockAccountsAsync([asked.AccountId], cancellation);
            var jobs = await db.CrawlJobs.FromSql($"SELECT * FROM crawl_jobs WHERE account_id = {asked.AccountId} FOR UPDATE")
                .ToListAsync(cancellation);
            if (jobs is [var job] && (job.Pages, job.StartedAt) == (asked.Pages, asked.StartedAt))
            {
                await change(job);
            }
        },
        cancellation);

    private async Task StorePageAsync(
        CrawlJob job, IReadOnlyList<ProfileView> follows, string? cursor, DateTimeOffset askedAt, CancellationToken cancellation)
    {
        var followed = follows.Column(profile => NameId.Of(profile.Did));
        var startedAt = job.StartedAt ?? askedAt;
        if (cursor is not null && job.Pages + 1 < MaxPages)
        {
            db.CrawlPages.Add(new CrawlPage(job.AccountId, job.Pages, followed));
            (job.Pages, job.Cursor, job.StartedAt, job.Failures) = (job.Pages + 1, cursor, startedAt, 0);
            return;
        }

        HashSet<long> all = [.. followed, .. await TakePagesAsync(job, cancellation)];
        await liveFollows.OverlayAsync(job.AccountId, all, startedAt - options.Value.AppViewLag, cancellation);
        var list = await CheckedListAsync(job, cancellation);
        await lists.ReplaceAsync(list, all, cancellation);
        list.ReadAt = list.CheckedAt;

        if (job.UnfollowedAt is { } unfollowedAt && unfollowedAt + options.Value.AppViewLag > startedAt)
        {
            job.DueAt = unfollowedAt > startedAt ? unfollowedAt : unfollowedAt + options.Value.AppViewLag;
            (job.Pages, job.Cursor, job.StartedAt, job.Failures, job.IsAwaited) = (0, null, null, 0, false);
        }
        else
        {
            db.CrawlJobs.Remove(job);
        }
    }

    private async Task FailAsync(CrawlJob job, bool isRefusal, CancellationToken cancellation)
    {
        if (isRefusal)
        {
            await TakePagesAsync(job, cancellation);
            await CheckedListAsync(job, cancellation);
            db.CrawlJobs.Remove(job);
            return;
        }

        job.DueAt = clock.GetUtcNow() + TimeSpan.FromSeconds(Math.Min(double.Exp2(job.Failures++), LongestRetryDelay.TotalSeconds));
        db.NoteNetworkChange(job.AccountId);
    }

    private Task<List<long>> TakePagesAsync(CrawlJob job, CancellationToken cancellation) => db.QueryAsync<long>(
        $"WITH pages AS (DELETE FROM crawl_pages WHERE account_id = {job.AccountId} RETURNING followed) SELECT unnest(followed) FROM pages",
        cancellation);

    private async Task<FollowList> CheckedListAsync(CrawlJob job, CancellationToken cancellation)
    {
        var list = await db.FollowLists.FindAsync([job.AccountId], cancellation)
            ?? db.FollowLists.Add(new FollowList { AccountId = job.AccountId, Did = job.Did }).Entity;
        list.CheckedAt = clock.GetUtcNow();
        db.NoteNetworkChange(job.AccountId);
        return list;
    }

    [LoggerMessage(LogLevel.Warning, "The follows of {Did} could not be read: {Cause}")]
    private partial void LogFailure(string did, string cause);
}
