using Microsoft.EntityFrameworkCore;
using Weir.FirehoseIngest.Filter;
using Weir.Shared.Retention;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>The stored queue of look-ups. Taking one only postpones it, so it comes back if its worker dies.</summary>
internal sealed class LookUpQueue(IngestDb db, CitedAuthors cited, TimeProvider clock) : IExpiry
{
    /// <summary>The AppView can be a few seconds behind Jetstream, so one "no such post" is not the last word.</summary>
    private const int MaxMisses = 3;

    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(30);

    public async Task AddAsync(IEnumerable<LookUp> lookUps, CancellationToken cancellation)
    {
        var rows = lookUps.OrderByDescending(row => row.ForFeeds).DistinctBy(row => row.Id).OrderBy(row => row.Id).ToList();
        if (rows.Count == 0)
        {
            return;
        }

        var now = clock.GetUtcNow();
        await cited.StoreAsync(db, rows.Where(row => row.Source == LookUpSource.AppView).Select(row => row.Owner()), cancellation);
        await db.ExecuteAsync(
            $"""
            INSERT INTO look_ups AS old (id, source, uri, for_feeds, held_entry, misses, failures, queued_at, due_at)
            SELECT *, 0, 0, {now}, {now} FROM unnest(
                {rows.Column(row => row.Id)}, {rows.Column(row => (short)row.Source)}, {rows.Column(row => row.Uri)},
                {rows.Column(row => row.ForFeeds)}, {rows.Column(row => row.HeldEntry)})
            ON CONFLICT (id) DO UPDATE SET for_feeds = true, due_at = excluded.due_at WHERE excluded.for_feeds AND NOT old.for_feeds
            """,
            cancellation);
    }

    public Task<List<LookUp>> TakeAsync(LookUpSource source, int count, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.LookUps.FromSql(
            $"""
            UPDATE look_ups SET due_at = {now + Lease} WHERE id = ANY(ARRAY(
                SELECT id FROM look_ups WHERE source = {(short)source} AND due_at <= {now}
                ORDER BY due_at LIMIT {count} FOR UPDATE SKIP LOCKED))
            RETURNING *
            """).AsNoTracking().ToListAsync(cancellation);
    }

    /// <summary>Removes what was found, or missed too often. One that the feeds came to want meanwhile stays.</summary>
    public async Task SettleAsync(IReadOnlyList<LookUp> taken, Func<LookUp, bool> wasFound, CancellationToken cancellation)
    {
        var done = taken.Where(row => wasFound(row) || row.Misses + 1 >= MaxMisses).ToList();
        await db.ExecuteAsync(
            $"""
            DELETE FROM look_ups
            WHERE (id, for_feeds) IN (SELECT * FROM unnest({done.Column(row => row.Id)}, {done.Column(row => row.ForFeeds)}))
            """,
            cancellation);
        if (done.Count < taken.Count)
        {
            await db.ExecuteAsync(
                $"""
                UPDATE look_ups SET misses = misses + 1, due_at = {clock.GetUtcNow()} + interval '2 seconds' * power(5, misses)
                WHERE id = ANY({taken.Except(done).Column(row => row.Id)})
                """,
                cancellation);
        }
    }

    /// <summary>A server that is away is waited for, with pauses that double from a second, until retention takes the look-up.</summary>
    public Task PostponeAsync(
        IEnumerable<LookUp> taken, TimeSpan shortestPause, TimeSpan longestPause, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        UPDATE look_ups
        SET failures = failures + 1,
            due_at = {clock.GetUtcNow()}
                + greatest({shortestPause}, least(interval '1 second' * power(2, least(failures, 20)), {longestPause}))
        WHERE id = ANY({taken.Column(row => row.Id)})
        """,
        cancellation);

    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync("look_ups", $"queued_at < {purge.Request.Cutoff}", cancellation);
}
