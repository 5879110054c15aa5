using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Filter;
using Weir.Shared.Coordination;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.Replay;

/// <summary>
/// The replay jobs in PostgreSQL. They are made from backfill jobs, and turn back into those if no host will replay.
/// </summary>
internal sealed class ReplayQueue(
    IngestDb db, BackfillQueue backfills, DidFilterCache filter, IOptions<BackfillOptions> options, TimeProvider clock)
{
    private const int MaxAccountsPerJob = 200_000;

    /// <summary>Another replica may be reading the stream, with a cache of the filter that is a little older.</summary>
    private static readonly TimeSpan FilterLag = 5 * DidFilterRefreshWorker.Interval;

    /// <summary>Makes one replay job of the waiting second-degree accounts, if there are enough of them.</summary>
    public async Task GatherAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        FormattableString isWaiting =
            $"""
            reason = {(short)BackfillReason.SecondDegree} AND failed_at IS NULL AND due_at <= {now}
            AND NOT for_feeds AND NOT saves_links
            """;
        var waiting = await db.QueryAsync<string>(
            SqlText.PreferIndexes($"SELECT did FROM backfill_jobs WHERE {isWaiting} LIMIT {MaxAccountsPerJob}"),
            cancellation);

        // If the replay ended before the live stream let an account through, a post in between would be missed.
        string[] dids = [.. waiting.Where(did => filter.TierOf(did) != FilterTier.None)];
        if (dids.Length < options.Value.ReplayMinAccounts)
        {
            return;
        }

        await db.InTransactionAsync(
            async _ =>
            {
                var taken = await db.QueryAsync<TakenJob>(
                    $"""
                    DELETE FROM backfill_jobs WHERE did IN (
                        SELECT did FROM backfill_jobs WHERE did = ANY({dids}) AND {isWaiting} FOR UPDATE SKIP LOCKED)
                    RETURNING did, since, rank
                    """,
                    cancellation);
                if (taken.Count > 0)
                {
                    db.ReplayJobs.Add(JobFor(taken, until: clock.GetUtcNow() + FilterLag));
                }
            },
            cancellation);
    }

    public Task<List<WaitingReplay>> ListAsync(CancellationToken cancellation) =>
        db.ReplayJobs.OrderBy(job => job.Id)
            .Select(job => new WaitingReplay(job.Id, job.Since, job.Until, job.Hours))
            .ToListAsync(cancellation);

    /// <summary>Returns those of the slice's accounts that are still in the filter.</summary>
    public async Task<HashSet<AccountId>> AccountsOfAsync(ReplaySlice slice, CancellationToken cancellation)
    {
        HashSet<AccountId> accounts = [];
        var lists = db.ReplayJobs.Where(job => slice.Jobs.Contains(job.Id)).Select(job => job.Dids);
        await foreach (var dids in lists.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            accounts.UnionWith(dids.Where(did => filter.TierOf(did) != FilterTier.None).Select(AccountId.Of));
        }

        return accounts;
    }

    /// <summary>Strikes the slice's hour off its jobs, and deletes those that it finishes.</summary>
    public Task CompleteAsync(ReplaySlice slice, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        UPDATE replay_jobs SET hours = array_remove(hours, {slice.Hour}) WHERE id = ANY({slice.Jobs});
        DELETE FROM replay_jobs WHERE hours = ARRAY[]::int[]
        """,
        cancellation);

    /// <summary>Hands the accounts of the slice's jobs to the AppView.</summary>
    public async Task AbandonAsync(ReplaySlice slice, CancellationToken cancellation)
    {
        foreach (var id in slice.Jobs)
        {
            var stored = db.ReplayJobs.Where(job => job.Id == id);
            if (await stored.AsNoTracking().SingleOrDefaultAsync(cancellation) is { } job)
            {
                var requests = job.Dids.Index()
                    .Where(account => filter.TierOf(account.Item) != FilterTier.None)
                    .Select(account => new BackfillRequest(
                        account.Item, BackfillReason.NotReplayed, Rank: -account.Index, job.Since));
                await backfills.AddAsync(requests, cancellation);
                await stored.ExecuteDeleteAsync(cancellation);
            }
        }
    }

    private static ReplayJob JobFor(List<TakenJob> taken, DateTimeOffset until)
    {
        var since = taken.Min(job => job.Since);
        return new ReplayJob
        {
            Dids = [.. taken.OrderByDescending(job => job.Rank).Select(job => job.Did)],
            Size = taken.Count,
            Since = since,
            Until = until,
            Hours = ReplayPlan.HoursBetween(since, until),
        };
    }

    private sealed record TakenJob(string Did, DateTimeOffset Since, int Rank);
}
