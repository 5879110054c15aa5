using Microsoft.EntityFrameworkCore;
using Weir.Shared.Retention;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// The proxy's part of a purge: deletes the posts that no timeline has shown for long, with their entries.
/// </summary>
internal sealed class SeenPostExpiry(ProxyDb db) : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        // Only one run a day has a cut-off for these.
        if (purge.Request.SeenPostCutoff is not { } cutoff)
        {
            return;
        }

        if (purge.Request.DryRun)
        {
            var old = db.SeenPosts.Where(post => post.LastSeenAt < cutoff).Select(post => post.Id);
            purge.Count("seen_posts", await old.LongCountAsync(cancellation));
            purge.Count(
                "seen_entries", await db.SeenEntries.LongCountAsync(entry => old.Contains(entry.PostId), cancellation));
            return;
        }

        await purge.RepeatAsync("seen_posts", async () =>
        {
            var deleted = await db.QuerySingleAsync<Deleted>(
                $"""
                WITH posts AS (
                    DELETE FROM seen_posts WHERE ctid = ANY(ARRAY(
                        SELECT ctid FROM seen_posts WHERE last_seen_at < {cutoff}
                        LIMIT {Purge.BatchSize} FOR UPDATE SKIP LOCKED))
                    RETURNING id),
                entries AS (DELETE FROM seen_entries WHERE post_id = ANY(ARRAY(SELECT id FROM posts)) RETURNING id)
                SELECT (SELECT count(*)::int FROM posts) AS posts, (SELECT count(*)::int FROM entries) AS entries
                """,
                cancellation);
            purge.Count("seen_entries", deleted.Entries);
            return deleted.Posts;
        });
    }

    private sealed record Deleted(int Posts, int Entries);
}
