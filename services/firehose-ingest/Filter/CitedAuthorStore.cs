using Microsoft.EntityFrameworkCore;
using Weir.Shared.Retention;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// Keeps the <see cref="CitedAuthor"/>s in PostgreSQL, for the other replicas and for the next
/// run.
/// </summary>
internal sealed class CitedAuthorStore(IngestDb db, CitedAuthorCache cache, TimeProvider clock) : IExpiry
{
    /// <summary>
    /// Adds the authors to this replica's cache and saves them. A row is renewed at most once
    /// an hour.
    /// </summary>
    public async Task AddAsync(IEnumerable<string> dids, CancellationToken cancellation)
    {
        // Rows are written in the order of their keys, so that two replicas cannot deadlock.
        var sortedDids = dids.Distinct().Order(StringComparer.Ordinal).ToList();
        if (sortedDids.Count == 0)
        {
            return;
        }

        foreach (var did in sortedDids)
        {
            cache.Add(did);
        }

        var now = clock.GetUtcNow();
        var rows = BulkRows.Of(sortedDids.Select(did => new CitedAuthor { Did = did, CitedAt = now }));
        await db.ExecuteAsync(
            $"""
            INSERT INTO cited_authors AS stored ({rows.Columns})
            SELECT * FROM {rows} AS incoming
            ON CONFLICT (did) DO UPDATE SET cited_at = excluded.cited_at
            WHERE stored.cited_at < excluded.cited_at - interval '1 hour'
            """,
            cancellation);
    }

    /// <summary>
    /// Streams the authors' DIDs oldest first, so that a cache which overflows keeps the
    /// latest.
    /// </summary>
    public IAsyncEnumerable<string> ReadCitedAfter(DateTimeOffset time)
    {
        var query = SqlText.PreferIndexes($"SELECT did FROM cited_authors WHERE cited_at > {time} ORDER BY cited_at");
        return db.Database.SqlQuery<string>(SqlText.Expand(query)).AsAsyncEnumerable();
    }

    /// <summary>
    /// Shares of popular links are kept for longer than other shares, and any author may have
    /// made one. So a row past the usual cutoff stays until the popular cutoff, as long as it
    /// is recent enough to fit in the cache.
    /// </summary>
    public Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var popularCutoff = purge.Request.PopularCutoff ?? DateTimeOffset.MinValue;
        return purge.DeleteAsync(
            "cited_authors",
            $"""
            cited_at < {purge.Request.Cutoff}
            AND cited_at < greatest(
                {popularCutoff},
                (SELECT cited_at FROM cited_authors
                 ORDER BY cited_at DESC OFFSET {CitedAuthorCache.Capacity - 1} LIMIT 1))
            """,
            cancellation);
    }
}
