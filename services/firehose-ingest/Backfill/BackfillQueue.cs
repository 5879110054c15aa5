using Microsoft.EntityFrameworkCore;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;
using Weir.Shared.Retention;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>The stored queue, with one job an account. Taking a job only postpones it, so it comes back if its worker dies.</summary>
internal sealed class BackfillQueue(IngestDb db, WorkSignal<Backfiller> doorbell, TimeProvider clock) : IExpiry
{
    private const int RowsAtOnce = 5000;

    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    public async Task AddAsync(IEnumerable<BackfillRequest> requests, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        foreach (var rows in requests.Chunk(RowsAtOnce))
        {
            // In key order, so that two replicas cannot deadlock.
            await db.ExecuteAsync(
                $"""
                INSERT INTO backfill_jobs AS old (did, reason, rank, since, for_feeds, saves_links, version, failures, queued_at, due_at)
                SELECT did, min(reason), max(rank), min(since), bool_or(for_feeds), bool_or(saves_links), 0, 0, {now}, {now}
                FROM unnest(
                    {rows.Column(row => row.Did)}, {rows.Column(row => (short)row.Reason)}, {rows.Column(row => row.Rank)},
                    {rows.Column(row => row.Since)}, {rows.Column(row => row.ForFeeds)}, {rows.Column(row => row.SavesLinks)})
                    AS new (did, reason, rank, since, for_feeds, saves_links)
                GROUP BY did ORDER BY did
                ON CONFLICT (did) DO UPDATE SET
                    reason = least(old.reason, excluded.reason), rank = greatest(old.rank, excluded.rank),
                    since = least(old.since, excluded.since), for_feeds = old.for_feeds OR excluded.for_feeds,
                    saves_links = old.saves_links OR excluded.saves_links, version = old.version + 1,
                    failures = 0, failed_at = NULL, problem = NULL, queued_at = excluded.queued_at,
                    due_at = CASE WHEN old.problem IS NULL THEN old.due_at ELSE excluded.due_at END
                """,
                cancellation);
            doorbell.Set();
        }
    }

    public async Task<BackfillJob?> TakeAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var taken = await db.BackfillJobs.FromSql(
            $"""
            UPDATE backfill_jobs SET due_at = {now + Lease}, problem = NULL WHERE did = (
                SELECT did FROM backfill_jobs WHERE failed_at IS NULL AND due_at <= {now}
                ORDER BY reason, rank DESC LIMIT 1 FOR UPDATE SKIP LOCKED)
            RETURNING *
            """).AsNoTracking().ToListAsync(cancellation);
        return taken.SingleOrDefault();
    }

    /// <returns>False when the job has been dropped.</returns>
    public async Task<bool> RenewAsync(BackfillJob job, CancellationToken cancellation) =>
        await SetDueAsync(job, clock.GetUtcNow() + Lease, cancellation) > 0;

    public async Task FinishAsync(BackfillJob job, CancellationToken cancellation)
    {
        if (await db.BackfillJobs.Where(row => row.Did == job.Did && row.Version == job.Version).ExecuteDeleteAsync(cancellation) == 0)
        {
            await SetDueAsync(job, clock.GetUtcNow(), cancellation);
        }
    }

    /// <summary>Uses up no retry. A request that arrived during the run is not kept waiting.</summary>
    public Task PostponeAsync(BackfillJob job, string problem, TimeSpan delay, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.ExecuteAsync(
            $"""
            UPDATE backfill_jobs SET problem = {problem}, due_at = CASE WHEN version = {job.Version} THEN {now + delay} ELSE {now} END
            WHERE did = {job.Did}
            """,
            cancellation);
    }

    /// <param name="retryIn">Null gives the job up.</param>
    public Task FailAsync(BackfillJob job, string problem, TimeSpan? retryIn, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.ExecuteAsync(
            $"""
            UPDATE backfill_jobs SET failures = failures + 1, problem = {problem}, due_at = {now + (retryIn ?? TimeSpan.Zero)},
                failed_at = CASE WHEN {retryIn is null} AND version = {job.Version} THEN {now} END
            WHERE did = {job.Did}
            """,
            cancellation);
    }

    /// <summary>A job that was queued after the release is for someone else, and stays.</summary>
    public Task DropAsync(IReadOnlyList<AccountReleased> released, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        DELETE FROM backfill_jobs job
        USING unnest({released.Column(row => row.Did)}, {released.Column(row => row.At)}) AS released (did, at)
        WHERE job.did = released.did AND job.queued_at <= released.at
        """,
        cancellation);

    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync("backfill_jobs", $"failed_at < {purge.Request.Cutoff}", cancellation);

    private Task<int> SetDueAsync(BackfillJob job, DateTimeOffset due, CancellationToken cancellation) =>
        db.BackfillJobs.Where(row => row.Did == job.Did).ExecuteUpdateAsync(row => row.SetProperty(it => it.DueAt, due), cancellation);
}
