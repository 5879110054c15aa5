using Npgsql;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>Reads a <see cref="ReaderHistory"/> in one batch of statements.</summary>
internal static class SeenPostReads
{
    private const string SelectPosts = """
        SELECT post.id AS post_id, first_seen_at, last_seen_at, edited_at, boosts,
            entry.id AS entry_id, kind, timelines, reader_id, position, is_only_streamed, hidden_at
        FROM seen_posts post LEFT JOIN seen_entries entry ON entry.post_id = post.id
        WHERE post.id = ANY($1)
        """;

    private const string SelectStreamedPosition =
        "SELECT position FROM seen_entries WHERE id = $1 AND is_only_streamed";

    private const string SelectAnyInSpan = $"SELECT 1 FROM seen_entries WHERE {SeenPostWrites.PagedInSpan} LIMIT 1";

    /// <summary>Takes the reader's lock and releases what has gone before it reads.</summary>
    public static async Task<ReaderHistory> LockAndReadAsync(
        NpgsqlConnection connection, ReaderId reader, Candidates candidates, CancellationToken cancellation)
    {
        var unfetched = candidates.MayBeTheLast ? candidates.Unfetched : null;
        long[] postIds = [.. candidates.Entries.Select(entry => entry.PostKey?.Value).OfType<long>().Distinct()];

        await using var batch = connection.CreateBatch();
        batch.BatchCommands.Add(SeenPostWrites.Lock(reader));
        if (candidates.Fetched is { } fetched)
        {
            batch.BatchCommands.Add(
                SeenPostWrites.ReleaseGone(reader, candidates.Timeline, fetched, candidates.Entries));
        }

        batch.BatchCommands.Add(Statement.Of(SelectPosts, postIds));
        if (candidates.PolledAbove is { } polledAbove)
        {
            batch.BatchCommands.Add(Statement.Of(SelectStreamedPosition, polledAbove.Value));
        }

        if (unfetched is not null)
        {
            batch.BatchCommands.Add(Statement.Of(
                SelectAnyInSpan, reader.Value, candidates.Timeline.Value, unfetched.Bottom, unfetched.Top));
        }

        // The first result is that of the lock, and the release has none.
        await using var rows = await batch.ExecuteReaderAsync(cancellation);
        await rows.NextResultAsync(cancellation);
        var posts = await ReadPostsAsync(rows, cancellation);
        var readUpTo = candidates.PolledAbove is not null && await NextHasRowAsync() ? rows[0] as string : null;
        var hasEntriesFurtherOn = unfetched is not null && await NextHasRowAsync();
        return new ReaderHistory(posts, readUpTo, hasEntriesFurtherOn);

        async Task<bool> NextHasRowAsync() =>
            await rows.NextResultAsync(cancellation) && await rows.ReadAsync(cancellation);
    }

    private static async Task<Dictionary<SeenPostId, SeenPost>> ReadPostsAsync(
        NpgsqlDataReader rows, CancellationToken cancellation)
    {
        Dictionary<SeenPostId, SeenPost> posts = [];
        while (await rows.ReadAsync(cancellation))
        {
            // A post has no entries if it went by again just as it was being purged.
            var post = ReadPost(rows);
            var earlier = posts.GetValueOrDefault(post.Id)?.Entries ?? [];
            posts[post.Id] = rows["entry_id"] is DBNull ? post : post with { Entries = [.. earlier, ReadEntry(rows)] };
        }

        return posts;
    }

    private static SeenPost ReadPost(NpgsqlDataReader row) => new()
    {
        Id = new SeenPostId(row.Get<long>("post_id")),
        FirstSeenAt = row.Get<DateTimeOffset>("first_seen_at"),
        LastSeenAt = row.Get<DateTimeOffset>("last_seen_at"),
        EditedAt = row.Get<DateTimeOffset?>("edited_at"),
        Boosts = row.Get<int>("boosts"),
    };

    private static SeenEntry ReadEntry(NpgsqlDataReader row) => new(
        new SeenPostId(row.Get<long>("post_id")),
        new EntryId(row.Get<long>("entry_id")),
        (EntryKind)row.Get<short>("kind"),
        Array.ConvertAll(row.Get<long[]>("timelines"), TimelineId.FromValue))
    {
        ReaderId = row.Get<long?>("reader_id") is { } reader ? new ReaderId(reader) : null,
        Position = row["position"] as string,
        IsOnlyStreamed = row.Get<bool>("is_only_streamed"),
        HiddenAt = row.Get<DateTimeOffset?>("hidden_at"),
    };

    private static T Get<T>(this NpgsqlDataReader row, string column) => row.GetFieldValue<T>(row.GetOrdinal(column));
}
