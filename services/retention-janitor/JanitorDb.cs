using Weir.RetentionJanitor.Purges;

namespace Weir.RetentionJanitor;

internal sealed class JanitorDb(DbContextOptions<JanitorDb> options) : ServiceDb(options)
{
    public DbSet<Run> PurgeRuns => Set<Run>();

    public DbSet<Report> PurgeReports => Set<Report>();

    /// <summary>Runs a change to the runs. These are few and short, so they simply take turns.</summary>
    public Task<T> ChangeRunsAsync<T>(Func<Task<T>> change, CancellationToken cancellation) => InTransactionAsync(
        async () =>
        {
            await LockAsync("runs", cancellation);
            return await change();
        },
        cancellation);
}
