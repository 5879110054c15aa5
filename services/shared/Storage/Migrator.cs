using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Weir.Shared.Hosting;

namespace Weir.Shared.Storage;

/// <summary>Brings the schema up to date before any consumer, worker or port starts.</summary>
internal sealed class Migrator<TDb>(IDbContextFactory<TDb> databases, ILogger<Migrator<TDb>> logger) : IHostedLifecycleService
    where TDb : ServiceDb
{
    public Task StartingAsync(CancellationToken cancellationToken) =>
        Outage.WaitOutAsync(() => MigrateAsync(cancellationToken), logger, cancellationToken);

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

    public Task StartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StartedAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppingAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    public Task StoppedAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
