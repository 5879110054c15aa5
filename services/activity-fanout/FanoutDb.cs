using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Collections;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout;

/// <summary>The tables of activity-fanout. Queries do not track rows, because every write is explicit SQL.</summary>
internal sealed class FanoutDb(DbContextOptions<FanoutDb> options) : ServiceDb(options)
{
    public IQueryable<ActivityRow> Activities => Set<ActivityRow>().AsNoTracking();

    public IQueryable<Addition> Additions => Set<Addition>().AsNoTracking();

    public IQueryable<Collaborator> Collaborators => Set<Collaborator>().AsNoTracking();

    public IQueryable<CollectionRow> Collections => Set<CollectionRow>().AsNoTracking();

    public IQueryable<Eviction> Evictions => Set<Eviction>().AsNoTracking();

    public IQueryable<Follow> Follows => Set<Follow>().AsNoTracking();

    public IQueryable<Target> Targets => Set<Target>().AsNoTracking();

    /// <summary>Selects the ids of the additions or the activities that have one of these keys.</summary>
    public IQueryable<ActivityId> IdsWithKeys<T>(IEnumerable<SaveKey> keys)
        where T : Content =>
        Database.SqlQuery<ActivityId>(SqlText.Expand(
            $"""
            SELECT t.id AS "Value" FROM {BulkRows.Of(keys)} AS wanted JOIN {TableOf<T>()} t USING (actor_id, item_id)
            """));

    /// <summary>Inserts entities into their table in one statement.</summary>
    public async Task InsertAsync<T>(IEnumerable<T> entities, CancellationToken cancellation)
        where T : class
    {
        var rows = BulkRows.Of(entities);
        if (rows.Count > 0)
        {
            await ExecuteAsync(InsertSql<T>(rows), cancellation);
        }
    }

    /// <summary>Inserts the entities whose keys are not in their table yet, and returns how many they were.</summary>
    public async Task<int> InsertMissingAsync<T>(IEnumerable<T> entities, CancellationToken cancellation)
        where T : class
    {
        var rows = BulkRows.Of(entities);
        if (rows.Count == 0)
        {
            return 0;
        }

        return await ExecuteAsync($"{InsertSql<T>(rows)} ON CONFLICT DO NOTHING", cancellation);
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(FanoutDb).Assembly);
    }

    private FormattableString InsertSql<T>(BulkRows rows) =>
        $"INSERT INTO {TableOf<T>()} ({rows.Columns}) SELECT * FROM {rows} AS incoming";

    private FormattableString TableOf<T>() => SqlText.Raw(Model.FindEntityType(typeof(T))!.GetTableName()!);
}
