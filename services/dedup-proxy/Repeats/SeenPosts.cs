using Npgsql;
using Weir.DedupProxy.Readers;
using Weir.Shared.Storage;

namespace Weir.DedupProxy.Repeats;

/// <summary>The readers' state in PostgreSQL. An app waits for every call, so this is plain SQL in few round trips.</summary>
internal sealed class SeenPosts(NpgsqlDataSource database)
{
    // One reader's decisions take turns, on any replica. A crash may lose the last moment's, which at worst shows a repeat.
    // Every statement here goes by key, so planning it again for each list of keys would be waste.
    private const string TakeTurn = """
        SELECT pg_advisory_xact_lock($1), set_config('synchronous_commit', 'off', true),
            set_config('plan_cache_mode', 'force_generic_plan', true)
        """;

    private const string Read = """
        SELECT post.id, first_seen_at, last_seen_at, edited_at, boosts, entry.id, kind, timelines
        FROM seen_posts post JOIN seen_entries entry ON entry.post_id = post.id WHERE post.id = ANY($1)
        """;

    private const string WritePosts = """
        INSERT INTO seen_posts (id, first_seen_at, last_seen_at, edited_at, boosts) SELECT * FROM unnest($1, $2, $3, $4, $5)
        ON CONFLICT (id) DO UPDATE SET last_seen_at = excluded.last_seen_at, edited_at = excluded.edited_at, boosts = excluded.boosts
        """;

    // An array of arrays cannot be unnested by row, so each list of timelines travels as text.
    private const string WriteEntries = """
        INSERT INTO seen_entries (post_id, id, kind, timelines)
        SELECT post_id, id, kind, timelines::bigint[] FROM unnest($1, $2, $3, $4) AS new (post_id, id, kind, timelines)
        ON CONFLICT (post_id, id) DO UPDATE SET timelines = excluded.timelines
        """;

    private const string Release = """
        UPDATE seen_entries SET timelines = '{}' WHERE (id = $1 OR (post_id = $2 AND kind = $3)) AND timelines <> '{}'
        """;

    /// <summary>Decides on the reader's state and records the verdict, if there is one, before anyone else can look.</summary>
    public async Task DecideAsync(
        Reader reader, long[] posts, Func<IReadOnlyDictionary<long, SeenPost>, Verdict?> decide, CancellationToken cancellation)
    {
        await using var connection = await database.OpenConnectionAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        var before = await ReadAsync(connection, reader, posts, cancellation);
        var verdict = decide(before);
        if (verdict?.Seen.Values.Where(post => post != before.GetValueOrDefault(post.Id)).ToList() is [_, ..] changed)
        {
            await WriteAsync(connection, changed, before, cancellation);
        }

        await transaction.CommitAsync(cancellation);
    }

    /// <summary>Forgets that an entry was delivered, so that another can take its place.</summary>
    /// <param name="unboosted">A post whose boost by the reader goes too.</param>
    public async Task ReleaseAsync(Reader reader, long? entry, long? unboosted, CancellationToken cancellation)
    {
        await using var batch = database.CreateBatch();
        batch.BatchCommands.Add(Command(TakeTurn, reader.Id));
        batch.BatchCommands.Add(Command(Release, entry ?? 0, unboosted ?? 0, (short)EntryKind.OwnBoost));
        await batch.ExecuteNonQueryAsync(cancellation);
    }

    private static async Task<Dictionary<long, SeenPost>> ReadAsync(
        NpgsqlConnection connection, Reader reader, long[] posts, CancellationToken cancellation)
    {
        await using var batch = new NpgsqlBatch(connection) { BatchCommands = { Command(TakeTurn, reader.Id), Command(Read, posts) } };
        await batch.PrepareAsync(cancellation);
        await using var rows = await batch.ExecuteReaderAsync(cancellation);
        await rows.NextResultAsync(cancellation);
        var seen = new Dictionary<long, SeenPost>();
        while (await rows.ReadAsync(cancellation))
        {
            var id = rows.GetInt64(0);
            var entry = new SeenEntry(id, rows.GetInt64(5), (EntryKind)rows.GetInt16(6), rows.GetFieldValue<long[]>(7));
            seen[id] = new SeenPost
            {
                Id = id,
                FirstSeenAt = rows.GetFieldValue<DateTimeOffset>(1),
                LastSeenAt = rows.GetFieldValue<DateTimeOffset>(2),
                EditedAt = rows.GetFieldValue<DateTimeOffset?>(3),
                Boosts = rows.GetInt32(4),
                Entries = [.. seen.GetValueOrDefault(id)?.Entries ?? [], entry],
            };
        }

        return seen;
    }

    private static async Task WriteAsync(
        NpgsqlConnection connection, List<SeenPost> posts, Dictionary<long, SeenPost> before, CancellationToken cancellation)
    {
        var entries = posts.SelectMany(post => post.Entries.Except(before.GetValueOrDefault(post.Id)?.Entries ?? [])).ToList();
        await using var batch = new NpgsqlBatch(connection);
        batch.BatchCommands.Add(Command(
            WritePosts,
            posts.Column(post => post.Id),
            posts.Column(post => post.FirstSeenAt),
            posts.Column(post => post.LastSeenAt),
            posts.Column(post => post.EditedAt),
            posts.Column(post => post.Boosts)));
        batch.BatchCommands.Add(Command(
            WriteEntries,
            entries.Column(entry => entry.PostId),
            entries.Column(entry => entry.Id),
            entries.Column(entry => (short)entry.Kind),
            entries.Column(entry => $"{{{string.Join(',', entry.Timelines)}}}")));
        await batch.PrepareAsync(cancellation);
        await batch.ExecuteNonQueryAsync(cancellation);
    }

    private static NpgsqlBatchCommand Command(string sql, params ReadOnlySpan<object> values)
    {
        var command = new NpgsqlBatchCommand(sql);
        foreach (var value in values)
        {
            command.Parameters.Add(new NpgsqlParameter { Value = value });
        }

        return command;
    }
}
