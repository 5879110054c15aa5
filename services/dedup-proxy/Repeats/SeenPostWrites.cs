using Npgsql;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>The statements that change what a reader has seen.</summary>
internal static class SeenPostWrites
{
    /// <summary>The entries that pages have delivered to the reader $1 in the timeline $2, between $3 and $4.</summary>
    public const string PagedInSpan =
        "reader_id = $1 AND $2 = ANY(timelines) AND position > $3 AND position < $4 AND NOT is_only_streamed";

    /// <summary>Does what <see cref="SeenEntry.Released"/> does.</summary>
    private const string ReleaseEntries =
        "UPDATE seen_entries SET timelines = '{}', position = NULL, is_only_streamed = false";

    private const string InsertPosts = """
        INSERT INTO seen_posts (id, first_seen_at, last_seen_at, edited_at, boosts)
        SELECT * FROM unnest($1, $2, $3, $4, $5)
        """;

    private const string UpsertPosts = $"""
        {InsertPosts}
        ON CONFLICT (id) DO UPDATE
        SET last_seen_at = excluded.last_seen_at, edited_at = excluded.edited_at, boosts = excluded.boosts
        """;

    // PostgreSQL has no arrays of unequal arrays, so each list of timelines travels as text.
    private const string InsertEntries = """
        INSERT INTO seen_entries (post_id, id, kind, timelines, reader_id, position, is_only_streamed, hidden_at)
        SELECT post_id, id, kind, timelines::bigint[], reader_id, position, is_only_streamed, hidden_at
        FROM unnest($1, $2, $3, $4, $5, $6, $7, $8)
            AS incoming (post_id, id, kind, timelines, reader_id, position, is_only_streamed, hidden_at)
        """;

    private const string UpsertEntries = $"""
        {InsertEntries}
        ON CONFLICT (post_id, id) DO UPDATE
        SET timelines = excluded.timelines, reader_id = excluded.reader_id, position = excluded.position,
            is_only_streamed = excluded.is_only_streamed, hidden_at = excluded.hidden_at
        """;

    /// <summary>
    /// Waits for the reader's lock. The commit will not wait for the disk, since losing the last moment at worst shows
    /// a repeat. Every statement goes by key, so each is planned once, with its indexes.
    /// </summary>
    public static NpgsqlBatchCommand Lock(ReaderId reader) => Statement.Of(
        """
        SELECT pg_advisory_xact_lock($1),
            set_config('synchronous_commit', 'off', true),
            set_config('plan_cache_mode', 'force_generic_plan', true),
            set_config('enable_seqscan', 'off', true)
        """,
        reader.Value);

    /// <summary>Releases an entry, and the reader's own boost of a post.</summary>
    public static NpgsqlBatchCommand Release(EntryId? entry, SeenPostId? unboosted) => Statement.Of(
        $"{ReleaseEntries} WHERE (id = $1 OR (post_id = $2 AND kind = $3)) AND cardinality(timelines) > 0",
        entry?.Value,
        unboosted?.Value,
        (short)EntryKind.OwnBoost);

    /// <summary>Releases the entries that once stood in a span, and are not among those that it has now.</summary>
    public static NpgsqlBatchCommand ReleaseGone(
        ReaderId reader, TimelineId timeline, TimelineSpan span, IEnumerable<Entry> present) => Statement.Of(
        $"{ReleaseEntries} WHERE {PagedInSpan} AND id <> ALL($5)",
        reader.Value,
        timeline.Value,
        span.Bottom,
        span.Top,
        present.Select(entry => entry.Key.Value).ToArray());

    /// <summary>
    /// Returns the statements that store what has changed. Most posts are new, and under the reader's lock nobody else
    /// can add them, so those skip the cost of looking for a conflict.
    /// </summary>
    public static IEnumerable<NpgsqlBatchCommand> Changes(
        IReadOnlyDictionary<SeenPostId, SeenPost> before, IReadOnlyDictionary<SeenPostId, SeenPost> after)
    {
        SeenPost[] added = [.. after.Values.Where(post => !before.ContainsKey(post.Id))];
        if (added.Length > 0)
        {
            yield return WithRows(InsertPosts, added);
            yield return WithRows(InsertEntries, [.. added.SelectMany(post => post.Entries)]);
        }

        SeenPost[] changed = [.. after.Values.Where(post => post != before.GetValueOrDefault(post.Id, post))];
        if (changed.Length > 0)
        {
            yield return WithRows(UpsertPosts, changed);
            yield return WithRows(
                UpsertEntries, [.. changed.SelectMany(post => post.Entries.Except(before[post.Id].Entries))]);
        }
    }

    private static NpgsqlBatchCommand WithRows(string sql, SeenPost[] posts) => Statement.Of(
        sql,
        Array.ConvertAll(posts, post => post.Id.Value),
        Array.ConvertAll(posts, post => post.FirstSeenAt),
        Array.ConvertAll(posts, post => post.LastSeenAt),
        Array.ConvertAll(posts, post => post.EditedAt),
        Array.ConvertAll(posts, post => post.Boosts));

    private static NpgsqlBatchCommand WithRows(string sql, SeenEntry[] entries) => Statement.Of(
        sql,
        Array.ConvertAll(entries, entry => entry.PostId.Value),
        Array.ConvertAll(entries, entry => entry.Id.Value),
        Array.ConvertAll(entries, entry => (short)entry.Kind),
        Array.ConvertAll(entries, entry => $"{{{string.Join(',', entry.Timelines.Select(id => id.Value))}}}"),
        Array.ConvertAll(entries, entry => entry.ReaderId?.Value),
        Array.ConvertAll(entries, entry => entry.Position),
        Array.ConvertAll(entries, entry => entry.IsOnlyStreamed),
        Array.ConvertAll(entries, entry => entry.HiddenAt));
}
