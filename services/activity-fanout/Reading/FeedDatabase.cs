using System.Data;
using Dapper;
using Npgsql;
using Weir.ActivityFanout.Activities;

namespace Weir.ActivityFanout.Reading;

/// <summary>
/// Runs the queries that read feeds, and maps their columns to properties by name. A connection keeps each query's
/// plan, because planning one takes longer than running it. Dapper does the mapping, because EF Core would handle the
/// text of these long queries anew in every call.
/// </summary>
internal sealed class FeedDatabase(NpgsqlDataSource source)
{
    // PostgreSQL would plan a query with a LIMIT parameter anew for each value. A plan that is kept must use indexes,
    // even if it was made while the tables were small. Both settings end with the batch.
    private const string PlannerSettings =
        "SELECT set_config('plan_cache_mode', 'force_generic_plan', true), set_config('enable_seqscan', 'off', true)";

    static FeedDatabase()
    {
        DefaultTypeMap.MatchNamesWithUnderscores = true;
        SqlMapper.AddTypeHandler(new ActivityIdHandler());
    }

    /// <param name="sql">Constant text. Every value from outside must be among the parameters.</param>
    public async Task<List<T>> QueryAsync<T>(string sql, NpgsqlParameter[] parameters, CancellationToken cancellation)
    {
        var query = new NpgsqlBatchCommand(sql);
        query.Parameters.AddRange(parameters);

        await using var batch = source.CreateBatch();
        batch.BatchCommands.Add(new NpgsqlBatchCommand(PlannerSettings));
        batch.BatchCommands.Add(query);
        await using var reader = await batch.ExecuteReaderAsync(cancellation);
        await reader.NextResultAsync(cancellation);

        var parse = reader.GetRowParser<T>();
        List<T> rows = [];
        while (await reader.ReadAsync(cancellation))
        {
            rows.Add(parse(reader));
        }

        return rows;
    }

    private sealed class ActivityIdHandler : SqlMapper.TypeHandler<ActivityId>
    {
        public override ActivityId Parse(object value) => new((long)value);

        public override void SetValue(IDbDataParameter parameter, ActivityId value) => parameter.Value = value.Value;
    }
}
