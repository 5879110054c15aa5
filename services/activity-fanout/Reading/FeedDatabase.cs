using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace Weir.ActivityFanout.Reading;

/// <summary>
/// Runs the queries that read feeds, and maps their columns to properties by name. A connection keeps each query's
/// plan, because planning one takes longer than running it.
/// </summary>
internal sealed class FeedDatabase(IDbContextFactory<FanoutDb> databases)
{
    // PostgreSQL would plan a query with a LIMIT parameter anew for each value. A plan that is kept must use indexes,
    // even if it was made while the tables were small. Both settings end with the command.
    private const string PlannerSettings =
        "DO $$ BEGIN SET LOCAL plan_cache_mode = force_generic_plan; SET LOCAL enable_seqscan = off; END $$; ";

    /// <param name="sql">Constant text. Every value from outside must be among the parameters.</param>
    public async Task<List<T>> QueryAsync<T>(string sql, NpgsqlParameter[] parameters, CancellationToken cancellation)
    {
        var command = PlannerSettings + sql;
        await using var db = await databases.CreateDbContextAsync(cancellation);
        return await db.Database.SqlQueryRaw<T>(command, [.. parameters]).ToListAsync(cancellation);
    }
}
