using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Weir.Shared.Hosting;

namespace Weir.Shared.Storage;

/// <summary>Brings the schema up to date before any consumer, worker or port starts, or later if an optional database is away.</summary>
internal sealed class Migrator<TDb>(DatabaseNeed need, IDbContextFactory<TDb> databases, ILogger<Migrator<TDb>> logger)
    : BackgroundService, IHostedLifecycleService
    where TDb : ServiceDb
{
    private volatile bool _isPostponed;

    /// <summary>To handlers, workers and calls, a schema that may be behind is an outage, and so nothing fails on it for good.</summary>
    public TDb CreateDbContext() =>
        _isPostponed ? throw new TimeoutException("PostgreSQL has not answered yet.") : databases.CreateDbContext();

    public async Task StartingAsync(CancellationToken cancellationToken)
    {
        try
        {
            await (need == DatabaseNeed.Optional ? MigrateAsync(cancellationToken) : MigrateOnceItAnswersAsync(cancellationToken));
        }
        catch (Exception error) when (need == DatabaseNeed.Optional && Outage.Explains(error))
        {
            _isPostponed = true;
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await (_isPostponed ? MigrateOnceItAnswersAsync(stoppingToken) : Task.CompletedTask);
        _isPostponed = false;
    }

    private Task MigrateOnceItAnswersAsync(CancellationToken cancellation) =>
        Outage.WaitOutAsync(() => MigrateAsync(cancellation), logger, cancellation);

    private async Task MigrateAsync(CancellationToken cancellation)
    {
        await using var guard = await databases.CreateDbContextAsync(cancellation);
        await using var db = await databases.CreateDbContextAsync(cancellation);
        db.Database.SetCommandTimeout(0);
        guard.Database.SetCommandTimeout(0);

        // EF Core locks its history table, which cannot cover two replicas that both set out to create that table.
        await guard.InTransactionAsync(
            async () =>
            {
                await guard.ExecuteAsync($"SET LOCAL idle_in_transaction_session_timeout = 0", cancellation);
                await guard.LockAsync("migrations", cancellation);
                await db.Database.MigrateAsync(cancellation);
            },
            cancellation);
    }

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
