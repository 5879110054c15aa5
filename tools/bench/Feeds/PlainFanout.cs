using Npgsql;

namespace Weir.Bench.Feeds;

/// <summary>
/// The baseline for fan-out, written the usual way: text DIDs, a UUID foreign key, two indexes, and
/// inserts with many rows of <c>VALUES</c>.
/// </summary>
internal sealed class PlainFanout(NpgsqlDataSource database)
{
    private const int RowsPerInsert = 5000;

    public static async Task<PlainFanout> CreateAsync(NpgsqlDataSource database, CancellationToken cancellation)
    {
        await using var create = database.CreateCommand("""
            CREATE SCHEMA plain;
            CREATE TABLE plain.follows (actor text, follower text, PRIMARY KEY (actor, follower));
            CREATE TABLE plain.activities (id uuid PRIMARY KEY, actor text NOT NULL, created_at timestamptz NOT NULL);
            CREATE TABLE plain.entries (
                viewer text, activity_id uuid REFERENCES plain.activities, created_at timestamptz NOT NULL,
                PRIMARY KEY (viewer, activity_id));
            CREATE INDEX ON plain.entries (viewer, created_at DESC);
            """);
        await create.ExecuteNonQueryAsync(cancellation);
        return new PlainFanout(database);
    }

    public async Task FollowAsync(string[] followers, string actor, CancellationToken cancellation)
    {
        await using var insert = database.CreateCommand("INSERT INTO plain.follows SELECT $1, unnest($2)");
        insert.Parameters.AddRange(Parameters(actor, followers));
        await insert.ExecuteNonQueryAsync(cancellation);
    }

    /// <summary>Stores one activity, and an entry for each of the actor's followers, in one transaction.</summary>
    public async Task PublishAsync(string actor, CancellationToken cancellation)
    {
        var activityId = Guid.NewGuid();
        var now = DateTime.UtcNow;
        await using var connection = await database.OpenConnectionAsync(cancellation);
        await using var transaction = await connection.BeginTransactionAsync(cancellation);
        await ExecuteAsync("INSERT INTO plain.activities VALUES ($1, $2, $3)", Parameters(activityId, actor, now));

        await using var findFollowers = new NpgsqlCommand(
            "SELECT array_agg(follower) FROM plain.follows WHERE actor = $1", connection);
        findFollowers.Parameters.AddRange(Parameters(actor));
        var followers = (string[])(await findFollowers.ExecuteScalarAsync(cancellation))!;
        foreach (var batch in followers.Chunk(RowsPerInsert))
        {
            // All rows share $1 and $2, the activity and its time. The followers are numbered from $3.
            var rows = string.Join(',', batch.Select((_, index) => $"(${index + 3},$1,$2)"));
            await ExecuteAsync(
                $"INSERT INTO plain.entries VALUES {rows} ON CONFLICT DO NOTHING",
                Parameters([activityId, now, .. batch]));
        }

        await transaction.CommitAsync(cancellation);

        async Task ExecuteAsync(string sql, NpgsqlParameter[] parameters)
        {
            await using var command = new NpgsqlCommand(sql, connection);
            command.Parameters.AddRange(parameters);
            await command.ExecuteNonQueryAsync(cancellation);
        }
    }

    private static NpgsqlParameter[] Parameters(params object[] values) =>
        [.. values.Select(value => new NpgsqlParameter { Value = value })];
}
