using Microsoft.EntityFrameworkCore;
using Weir.Shared.Hosting;
using Weir.Shared.Retention;

namespace Weir.DedupProxy.Repeats;

/// <summary>Counts the seen posts, and deletes the old ones when the janitor asks.</summary>
internal sealed class SeenPostUpkeep(ProxyDb db, DedupMetrics metrics) : IWorker, IExpiry
{
    /// <summary>Beyond this, PostgreSQL's own estimate stands in for a count.</summary>
    private const int CountedExactly = 100_000;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var count = await db.QueryAsync<long>(
            $"""
            SELECT CASE WHEN reltuples < {CountedExactly} THEN (SELECT count(*) FROM seen_posts) ELSE reltuples::bigint END
            FROM pg_class WHERE oid = 'seen_posts'::regclass
            """,
            cancellation);
        metrics.StoredPosts = count[0];
        return false;
    }

    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        if (purge.Request.SeenPostCutoff is not { } cutoff)
        {
            return;
        }

        if (purge.Request.DryRun)
        {
            var old = db.SeenPosts.Where(post => post.LastSeenAt < cutoff).Select(post => post.Id);
            purge.Count("seen_posts", await old.LongCountAsync(cancellation));
            purge.Count("seen_entries", await db.SeenEntries.LongCountAsync(entry => old.Contains(entry.PostId), cancellation));
            return;
        }

        await purge.RepeatAsync("seen_posts", async () =>
        {
            var gone = await db.QueryAsync<Gone>(
                $"""
                WITH posts AS (
                    DELETE FROM seen_posts WHERE ctid = ANY(ARRAY(
                        SELECT ctid FROM seen_posts WHERE last_seen_at < {cutoff} LIMIT {Purge.BatchSize} FOR UPDATE SKIP LOCKED))
                    RETURNING id),
                entries AS (DELETE FROM seen_entries WHERE post_id = ANY(ARRAY(SELECT id FROM posts)) RETURNING id)
                SELECT (SELECT count(*)::int FROM posts) AS posts, (SELECT count(*)::int FROM entries) AS entries
                """,
                cancellation);
            purge.Count("seen_entries", gone[0].Entries);
            return gone[0].Posts;
        });
    }

    private sealed record Gone(int Posts, int Entries);
}
