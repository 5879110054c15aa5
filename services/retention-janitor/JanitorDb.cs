using Weir.RetentionJanitor.Purges;

namespace Weir.RetentionJanitor;

/// <summary>The tables of retention-janitor: the record of purge runs, and each service's report on them.</summary>
internal sealed class JanitorDb(DbContextOptions<JanitorDb> options) : ServiceDb(options)
{
    public DbSet<Run> PurgeRuns => Set<Run>();

    public DbSet<Report> PurgeReports => Set<Report>();

    /// <summary>Changes the runs under one lock. Such changes are few and short, so they simply take turns.</summary>
    public Task ChangeRunsAsync(Func<Transaction, Task> change, CancellationToken cancellation) => InTransactionAsync(
        async transaction =>
        {
            await transaction.LockAsync("runs", cancellation);
            await change(transaction);
        },
        cancellation);
}
