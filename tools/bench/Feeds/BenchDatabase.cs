using Npgsql;

namespace Weir.Bench.Feeds;

/// <summary>
/// Gives the feed benchmarks their own access to PostgreSQL. Connections are pooled, so that polling
/// is cheap, and commands have no timeout, because loading the data is slow.
/// </summary>
internal static class BenchDatabase
{
    public static NpgsqlDataSource Open(string connectionString) =>
        NpgsqlDataSource.Create(connectionString + ";Pooling=true;Command Timeout=0");

    /// <summary>Runs the SQL, and returns its first value, or null if it gives no rows.</summary>
    public static async Task<object?> ScalarAsync(
        this NpgsqlDataSource database, string sql, CancellationToken cancellation)
    {
        await using var command = database.CreateCommand(sql);
        return await command.ExecuteScalarAsync(cancellation);
    }

    /// <summary>Runs a query that gives one <c>bigint</c>, such as a count.</summary>
    public static async Task<long> NumberAsync(
        this NpgsqlDataSource database, string sql, CancellationToken cancellation) =>
        (long)(await database.ScalarAsync(sql, cancellation))!;
}
