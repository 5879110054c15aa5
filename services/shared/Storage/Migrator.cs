using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Weir.Shared.Hosting;

namespace Weir.Shared.Storage;

/// <summary>
/// Brings the schema up to date before any consumer, worker or port starts, or later if an optional database is away.
/// </summary>
internal sealed class Migrator<TDb>(DatabaseNeed need, IDbContextFactory<TDb> databases, ILogger<Migrator<TDb>> logger)
    : BackgroundService, IHostedLifecycleService
    where TDb : ServiceDb
{
    private volatile bool _isPostponed;

    /// <summary>
    /// Makes a context for a handler, a worker or a call. While the migration is postponed this throws as an outage
    /// would, so that they wait for it and do not fail for good on an old schema.
    /// </summary>
    public TDb CreateDbContext()
    {
        if (_isPostponed)
        {
            throw new TimeoutException("PostgreSQL has not answered yet.");
        }

        return databases.CreateDbContext();
    }

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        if (need != DatabaseNeed.Optional)
        {
            await MigrateOnceItAnswersAsync(cancellationToken);
            return;
        }

        try
        {
            await MigrateAsync(cancellationToken);
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            _isPostponed = true;
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (_isPostponed)
        {
            await MigrateOnceItAnswersAsync(stoppingToken);
            _isPostponed = false;
        }
    }

    private Task MigrateOnceItAnswersAsync(CancellationToken cancellation) =>
        Outage.WaitOutAsync(() => MigrateAsync(cancellation), logger, cancellation);

    private async Task MigrateAsync(CancellationToken cancellation)
    {
        await using var guard = await databases.CreateDbContextAsync(cancellation);
        await using var db = await databases.CreateDbContextAsync(cancellation);
        db.Database.SetCommandTimeout(0);
        guard.Database.SetCommandTimeout(0);

        // EF Core locks its history table, which does not help when two replicas both set out to create that table. So
        // a second connection holds a lock of our own meanwhile.
        await guard.InTransactionAsync(
            async transaction =>
            {
                await guard.ExecuteAsync($"SET LOCAL idle_in_transaction_session_timeout = 0", cancellation);
                await transaction.LockAsync("migrations", cancellation);
                await db.Database.MigrateAsync(cancellation);
            },
            cancellation);
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
