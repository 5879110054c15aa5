using System.Runtime.CompilerServices;
using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout;

internal sealed class FanoutDb(DbContextOptions<FanoutDb> options) : ServiceDb(options)
{
    private static readonly JsonSerializerOptions AsColumns = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        IgnoreReadOnlyProperties = true,
    };

    public IQueryable<ActivityRow> Activities => Set<ActivityRow>().AsNoTracking();

    public IQueryable<Addition> Additions => Set<Addition>().AsNoTracking();

    public IQueryable<Eviction> Evictions => Set<Eviction>().AsNoTracking();

    public IQueryable<Target> Targets => Set<Target>().AsNoTracking();

    /// <summary>Inserts rows in one statement. They travel as JSON, since <c>unnest</c> cannot carry an array column.</summary>
    public Task InsertAllAsync<T>(IReadOnlyCollection<T> rows, CancellationToken cancellation)
    {
        var table = Model.FindEntityType(typeof(T))!.GetTableName();
        var sql = $"INSERT INTO {table} SELECT * FROM json_populate_recordset(NULL::{table}, {{0}}::json)";
        return rows.Count == 0
            ? Task.CompletedTask
            : ExecuteAsync(FormattableStringFactory.Create(sql, JsonSerializer.Serialize(rows, AsColumns)), cancellation);
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(FanoutDb).Assembly);
    }
}
