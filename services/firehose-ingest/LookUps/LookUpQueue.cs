using Microsoft.EntityFrameworkCore;
using Weir.FirehoseIngest.Filter;
using Weir.Shared.Retention;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>
/// The queue of look-ups in PostgreSQL. A worker leases look-ups by moving their due time
/// ahead, so they become available again if the worker dies.
/// </summary>
internal sealed class LookUpQueue(IngestDb db, CitedAuthorStore citedAuthors, TimeProvider clock) : IExpiry
{
    /// <summary>
    /// The AppView can be some seconds behind Jetstream, so a missing post is asked for again.
    /// </summary>
    private const int MaxMisses = 3;

    private static readonly TimeSpan LeaseDuration = TimeSpan.FromSeconds(30);

    /// <summary>
    /// Adds look-ups. Duplicates merge into one, which is for feeds if any of them is, and
    /// live if any of them is.
    /// </summary>
    public async Task AddAsync(IEnumerable<LookUp> lookUps, CancellationToken cancellation)
    {
        // Rows are written in the order of their keys, so that two replicas cannot deadlock.
        var distinct = lookUps
            .OrderByDescending(lookUp => lookUp.ForFeeds)
            .DistinctBy(lookUp => lookUp.Id)
            .OrderBy(lookUp => lookUp.Id)
            .ToList();
        if (distinct.Count == 0)
        {
            return;
        }

        var postLookUps = distinct.Where(lookUp => lookUp.Source != LookUpSource.Pds);
        await citedAuthors.AddAsync(postLookUps.Select(lookUp => lookUp.OwnerDid()), cancellation);

        var now = clock.GetUtcNow();
        var rows = BulkRows.Of(
            distinct.Select(lookUp => lookUp with { QueuedAt = now, DueAt = lookUp.DueAt > now ? lookUp.DueAt : now }));
        await db.ExecuteAsync(
            $"""
            INSERT INTO look_ups AS stored ({rows.Columns})
            SELECT * FROM {rows} AS incoming
            ON CONFLICT (id) DO UPDATE SET
                for_feeds = stored.for_feeds OR excluded.for_feeds,
                source = least(stored.source, excluded.source),
                due_at = excluded.due_at
            WHERE (excluded.for_feeds AND NOT stored.for_feeds) OR excluded.source < stored.source
            """,
            cancellation);
    }

    /// <summary>
    /// Leases up to <paramref name="count"/> look-ups, those that have been due longest first.
    /// </summary>
    public Task<List<LookUp>> LeaseAsync(LookUpSource source, int count, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var lease = SqlText.PreferIndexes(
            $"""
            UPDATE look_ups SET due_at = {now + LeaseDuration}
            WHERE id = ANY(ARRAY(
                SELECT id FROM look_ups
                WHERE source = {(short)source} AND due_at <= {now}
                ORDER BY due_at
                LIMIT {count} FOR UPDATE SKIP LOCKED))
            RETURNING *
            """);
        return db.LookUps.FromSql(SqlText.Expand(lease)).AsNoTracking().ToListAsync(cancellation);
    }

    /// <summary>
    /// Deletes finished look-ups. One that has since become a look-up for feeds stays, and
    /// runs again.
    /// </summary>
    public async Task CompleteAsync(IEnumerable<LookUp> lookUps, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(lookUps.Select(lookUp => new { lookUp.Id, lookUp.ForFeeds }));
        if (rows.Count == 0)
        {
            return;
        }

        var delete = SqlText.PreferIndexes(
            $"""
            DELETE FROM look_ups AS stored
            USING {rows} AS finished
            WHERE stored.id = finished.id AND stored.for_feeds = finished.for_feeds
            """);
        await db.ExecuteAsync(delete, cancellation);
    }

    /// <summary>
    /// Records that the server lacks these records. Each is tried again after 2 and 10
    /// seconds.
    /// </summary>
    public async Task RecordMissesAsync(IReadOnlyList<LookUp> lookUps, CancellationToken cancellation)
    {
        var exhausted = lookUps.Where(lookUp => lookUp.Misses + 1 >= MaxMisses).ToList();
        await CompleteAsync(exhausted, cancellation);

        var retriedIds = lookUps.Except(exhausted).Select(lookUp => lookUp.Id).ToList();
        if (retriedIds.Count == 0)
        {
            return;
        }

        var update = SqlText.PreferIndexes(
            $"""
            UPDATE look_ups SET
                misses = misses + 1,
                due_at = {clock.GetUtcNow()} + interval '2 seconds' * power(5, misses)
            WHERE id = ANY({retriedIds})
            """);
        await db.ExecuteAsync(update, cancellation);
    }

    /// <summary>
    /// Delays look-ups whose server has failed. The delay doubles from one second up to
    /// <paramref name="maxDelay"/>, but is never less than <paramref name="minDelay"/>. They
    /// are retried until retention removes them.
    /// </summary>
    public Task PostponeAsync(
        IEnumerable<LookUp> lookUps, TimeSpan minDelay, TimeSpan maxDelay, CancellationToken cancellation)
    {
        var ids = lookUps.Select(lookUp => lookUp.Id).ToList();
        var update = SqlText.PreferIndexes(
            $"""
            UPDATE look_ups SET
                failures = failures + 1,
                due_at = {clock.GetUtcNow()}
                    + greatest({minDelay}, least(interval '1 second' * power(2, least(failures, 20)), {maxDelay}))
            WHERE id = ANY({ids})
            """);
        return db.ExecuteAsync(update, cancellation);
    }

    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync("look_ups", $"queued_at < {purge.Request.Cutoff}", cancellation);
}
