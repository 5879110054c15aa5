using Npgsql;

namespace Weir.ActivityFanout.Reading;

/// <summary>Runs the reading queries, each planned once on a connection: planning one takes longer than running it.</summary>
internal sealed class FeedDatabase(NpgsqlDataSource source)
{
    // Left to itself, PostgreSQL plans a query with a LIMIT parameter anew for each value.
    private const string PlanOnce = "SELECT set_config('plan_cache_mode', 'force_generic_plan', true)";

    public async Task<List<T>> QueryAsync<T>(
        string sql, IEnumerable<NpgsqlParameter> parameters, Func<NpgsqlDataReader, T> read, CancellationToken cancellation)
    {
        var query = new NpgsqlBatchCommand(sql);
        query.Parameters.AddRange(parameters.ToArray());
        await using var connection = await source.OpenConnectionAsync(cancellation);
        await using var batch = new NpgsqlBatch(connection) { BatchCommands = { new NpgsqlBatchCommand(PlanOnce), query } };
        await batch.PrepareAsync(cancellation);
        await using var reader = await batch.ExecuteReaderAsync(cancellation);
        await reader.NextResultAsync(cancellation);
        var rows = new List<T>();
        while (await reader.ReadAsync(cancellation))
        {
            rows.Add(read(reader));
        }

        return rows;
    }
}
