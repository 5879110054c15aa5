using Microsoft.EntityFrameworkCore;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;
using Weir.Shared.Storage;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// Stores what each reader has seen. An app waits for every call here, so each takes few round trips.
/// </summary>
internal sealed class SeenPosts(IDbContextFactory<ProxyDb> databases)
{
    /// <summary>
    /// Reads the reader's state, lets <paramref name="decide"/> use it, and stores its decision, if any.
    /// </summary>
    public Task DecideAsync(
        Reader reader,
        SeenPostId[] posts,
        Func<IReadOnlyDictionary<SeenPostId, SeenPost>, PageDecision?> decide,
        CancellationToken cancellation) =>
        WithReaderLockedAsync(
            reader,
            async (db, transaction) =>
            {
                var before = await ReadAsync(db, posts, cancellation);
                if (decide(before) is { } decision)
                {
                    WriteChanges(transaction, before, decision.Seen.Values);
                }
            },
            cancellation);

    /// <summary>Forgets that an entry was delivered, so that another entry of its post can take its place.</summary>
    /// <param name="unboosted">A post whose boost by the reader is forgotten too.</param>
    public Task ReleaseAsync(Reader reader, EntryId? entry, SeenPostId? unboosted, CancellationToken cancellation) =>
        WithReaderLockedAsync(
            reader,
            (db, _) => db.ExecuteAsync(
                $"""
                UPDATE seen_entries SET timelines = ARRAY[]::bigint[]
                WHERE (id = {entry} OR (post_id = {unboosted} AND kind = {EntryKind.OwnBoost}))
                    AND cardinality(timelines) > 0
                """,
                cancellation),
            cancellation);

    private static async Task<Dictionary<SeenPostId, SeenPost>> ReadAsync(
        ProxyDb db, SeenPostId[] posts, CancellationToken cancellation)
    {
        var rows = await db.QueryAsync<EntryRow>(
            $"""
            SELECT post_id, first_seen_at, last_seen_at, edited_at, boosts, entry.id AS entry_id, kind, timelines
            FROM seen_posts post JOIN seen_entries entry ON entry.post_id = post.id
            WHERE post.id = ANY({posts})
            """,
            cancellation);
        return rows.GroupBy(row => row.PostId).ToDictionary(ofPost => ofPost.Key, ToSeenPost);
    }

    private static SeenPost ToSeenPost(IEnumerable<EntryRow> rows)
    {
        var post = rows.First();
        return new SeenPost
        {
            Id = post.PostId,
            FirstSeenAt = post.FirstSeenAt,
            LastSeenAt = post.LastSeenAt,
            EditedAt = post.EditedAt,
            Boosts = post.Boosts,
            Entries = [.. rows.Select(row => new SeenEntry(row.PostId, row.EntryId, row.Kind, row.Timelines))],
        };
    }

    private static void WriteChanges(
        Transaction transaction, Dictionary<SeenPostId, SeenPost> before, IEnumerable<SeenPost> after)
    {
        var changed = after.Where(post => post != before.GetValueOrDefault(post.Id)).ToList();
        if (changed.Count == 0)
        {
            return;
        }

        var posts = BulkRows.Of(changed);
        var entries = BulkRows.Of(
            changed.SelectMany(post => post.Entries.Except(before.GetValueOrDefault(post.Id)?.Entries ?? [])));
        transaction.ExecuteAtCommit($"""
            INSERT INTO seen_posts ({posts.Columns}) SELECT * FROM {posts} AS incoming
            ON CONFLICT (id) DO UPDATE SET {posts.SetAllExcept("id", "first_seen_at")};
            INSERT INTO seen_entries ({entries.Columns}) SELECT * FROM {entries} AS incoming
            ON CONFLICT (post_id, id) DO UPDATE SET timelines = excluded.timelines
            """);
    }

    /// <summary>Runs a transaction in which no other, on any replica, reads or changes this reader's state.</summary>
    private async Task WithReaderLockedAsync(
        Reader reader, Func<ProxyDb, Transaction, Task> work, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await db.InTransactionAsync(
            async transaction =>
            {
                // The commit does not wait for the disk, since losing the last moment at worst shows a repeat. Every
                // statement goes by key, so each is planned once, with its indexes.
                await db.ExecuteAsync(
                    $"""
                    SELECT pg_advisory_xact_lock({reader.Id}),
                        set_config('synchronous_commit', 'off', true),
                        set_config('plan_cache_mode', 'force_generic_plan', true),
                        set_config('enable_seqscan', 'off', true)
                    """,
                    cancellation);
                await work(db, transaction);
            },
            cancellation);
    }

    private sealed record EntryRow(
        SeenPostId PostId,
        DateTimeOffset FirstSeenAt,
        DateTimeOffset LastSeenAt,
        DateTimeOffset? EditedAt,
        int Boosts,
        EntryId EntryId,
        EntryKind Kind,
        TimelineId[] Timelines);
}
