using Weir.Shared.Hosting;

namespace Weir.DedupProxy.Repeats;

/// <summary>Counts the stored posts of all readers, for a metric.</summary>
internal sealed class SeenPostCounter(ProxyDb db, DedupMetrics metrics) : IWorker
{
    /// <summary>Beyond this, PostgreSQL's own estimate stands in for a count.</summary>
    private const int CountedExactly = 100_000;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        metrics.StoredPosts = await db.QuerySingleAsync<long>(
            $"""
            SELECT CASE WHEN reltuples < {CountedExactly} THEN (SELECT count(*) FROM seen_posts)
                ELSE reltuples::bigint END
            FROM pg_class WHERE oid = 'seen_posts'::regclass
            """,
            cancellation);
        return false;
    }
}
