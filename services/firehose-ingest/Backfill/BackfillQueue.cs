using Microsoft.EntityFrameworkCore;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Hosting;
using Weir.Shared.Retention;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// The queue of backfill jobs in PostgreSQL, with one job for each account. A worker leases a
/// job by moving its due time ahead, so the job becomes available again if the worker dies.
/// </summary>
internal sealed class BackfillQueue(IngestDb db, WorkSignal<BackfillWorker> workSignal, TimeProvider clock) : IExpiry
{
    private const int InsertBatchSize = 5000;

    private static readonly TimeSpan LeaseDuration = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Adds jobs. Requests for one account merge into a job with the highest priority and
    /// widest scope. An account that is not on Bluesky has nothing to read there, and gets no job.
    /// </summary>
    /// <returns>How many of the requests were taken.</returns>
    public async Task<int> AddAsync(IEnumerable<BackfillRequest> requests, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var taken = requests.Where(request => Syntax.IsOnBluesky(request.Did)).ToList();
        foreach (var batch in taken.Chunk(InsertBatchSize))
        {
            // Rows are written in the order of their keys, so that two replicas cannot
            // deadlock. A job that waits after a problem becomes due at once, but a running
            // job keeps its lease.
            await db.ExecuteAsync(
                $"""
                INSERT INTO backfill_jobs AS stored
                    (did, reason, rank, since, for_feeds, saves_links, version, failures, queued_at, due_at)
                SELECT did, min(reason), max(rank), min(since), bool_or(for_feeds), bool_or(saves_links),
                    0 AS version, 0 AS failures, {now} AS queued_at, {now} AS due_at
                FROM {BulkRows.Of(batch)} AS incoming
                GROUP BY did
                ORDER BY did
                ON CONFLICT (did) DO UPDATE SET
                    reason = least(stored.reason, excluded.reason),
                    rank = greatest(stored.rank, excluded.rank),
                    since = least(stored.since, excluded.since),
                    for_feeds = stored.for_feeds OR excluded.for_feeds,
                    saves_links = stored.saves_links OR excluded.saves_links,
                    version = stored.version + 1,
                    failures = 0,
                    failed_at = NULL,
                    problem = NULL,
                    queued_at = excluded.queued_at,
                    due_at = CASE WHEN stored.problem IS NULL THEN stored.due_at ELSE excluded.due_at END
                """,
                cancellation);
            workSignal.Set();
        }

        return taken.Count;
    }

    /// <summary>
    /// Leases the due job with the highest priority, or returns null if none is due.
    /// </summary>
    public async Task<BackfillJob?> LeaseNextAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var lease = SqlText.PreferIndexes(
            $"""
            UPDATE backfill_jobs SET due_at = {now + LeaseDuration}, problem = NULL
            WHERE did = (
                SELECT did FROM backfill_jobs
                WHERE failed_at IS NULL AND due_at <= {now}
                ORDER BY reason, rank DESC
                LIMIT 1 FOR UPDATE SKIP LOCKED)
            RETURNING *
            """);
        var jobs = await db.BackfillJobs.FromSql(SqlText.Expand(lease)).AsNoTracking().ToListAsync(cancellation);
        return jobs.SingleOrDefault();
    }

    /// <returns>False if the job has been removed in the meantime.</returns>
    public async Task<bool> RenewLeaseAsync(BackfillJob job, CancellationToken cancellation)
    {
        var updated = await SetDueAtAsync(job, clock.GetUtcNow() + LeaseDuration, cancellation);
        return updated > 0;
    }

    /// <summary>
    /// Deletes the job. If a request arrived while it ran, the job stays and is due at once.
    /// </summary>
    public async Task CompleteAsync(BackfillJob job, CancellationToken cancellation)
    {
        var deleted = await db.BackfillJobs
            .Where(row => row.Did == job.Did && row.Version == job.Version)
            .ExecuteDeleteAsync(cancellation);
        if (deleted == 0)
        {
            await SetDueAtAsync(job, clock.GetUtcNow(), cancellation);
        }
    }

    /// <summary>
    /// Delays the job without using up a retry. If a request arrived while it ran, it is due
    /// at once.
    /// </summary>
    public Task PostponeAsync(BackfillJob job, string problem, TimeSpan delay, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.ExecuteAsync(
            $"""
            UPDATE backfill_jobs SET
                problem = {problem},
                due_at = CASE WHEN version = {job.Version} THEN {now + delay} ELSE {now} END
            WHERE did = {job.Did}
            """,
            cancellation);
    }

    /// <summary>
    /// Counts a failed attempt, and makes the job due again after <paramref name="delay"/>.
    /// </summary>
    public Task RetryAsync(BackfillJob job, string problem, TimeSpan delay, CancellationToken cancellation) =>
        db.ExecuteAsync(
            $"""
            UPDATE backfill_jobs SET
                failures = failures + 1,
                problem = {problem},
                due_at = {clock.GetUtcNow() + delay},
                failed_at = NULL
            WHERE did = {job.Did}
            """,
            cancellation);

    /// <summary>
    /// Marks the job as failed for good. If a request arrived while it ran, it is due at once
    /// instead.
    /// </summary>
    public Task GiveUpAsync(BackfillJob job, string problem, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.ExecuteAsync(
            $"""
            UPDATE backfill_jobs SET
                failures = failures + 1,
                problem = {problem},
                due_at = {now},
                failed_at = CASE WHEN version = {job.Version} THEN {now} END
            WHERE did = {job.Did}
            """,
            cancellation);
    }

    /// <summary>
    /// Removes the jobs of accounts that have left every network. A job that was queued after
    /// the account left stays, because the account is wanted again.
    /// </summary>
    public Task RemoveAsync(IReadOnlyList<AccountReleased> accounts, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(accounts.Select(account => new { account.Did, ReleasedAt = account.At }));
        var delete = SqlText.PreferIndexes(
            $"""
            DELETE FROM backfill_jobs AS job
            USING {rows} AS released
            WHERE job.did = released.did AND job.queued_at <= released.released_at
            """);
        return db.ExecuteAsync(delete, cancellation);
    }

    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync("backfill_jobs", $"failed_at < {purge.Request.Cutoff}", cancellation);

    private Task<int> SetDueAtAsync(BackfillJob job, DateTimeOffset dueAt, CancellationToken cancellation) =>
        db.BackfillJobs
            .Where(row => row.Did == job.Did)
            .ExecuteUpdateAsync(setters => setters.SetProperty(row => row.DueAt, dueAt), cancellation);
}
