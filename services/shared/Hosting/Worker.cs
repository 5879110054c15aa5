using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Weir.Shared.Coordination;

namespace Weir.Shared.Hosting;

/// <summary>Background work in steps. Each step has a service scope of its own, and one that fails is taken again.</summary>
public interface IWorker
{
    /// <returns>True when there may be more to do at once.</returns>
    Task<bool> StepAsync(CancellationToken cancellation);
}

/// <param name="Poll">How long an idle worker waits, unless its <see cref="WorkSignal{TWorker}"/> rings.</param>
/// <param name="Lock">Names the Redis lock of work that only one replica does at a time.</param>
/// <param name="Concurrency">How many steps run side by side.</param>
public sealed record WorkerSchedule(TimeSpan Poll, string? Lock = null, int Concurrency = 1);

public static class WorkerExtensions
{
    public static IServiceCollection AddWorker<TWorker>(this IServiceCollection services, WorkerSchedule schedule)
        where TWorker : class, IWorker => services.AddWorker<TWorker>(_ => schedule);

    public static IServiceCollection AddWorker<TWorker>(this IServiceCollection services, Func<IServiceProvider, WorkerSchedule> schedule)
        where TWorker : class, IWorker
    {
        services.TryAddScoped<TWorker>();
        services.TryAddSingleton<WorkSignal<TWorker>>();
        return services.AddHostedService(provider => ActivatorUtilities.CreateInstance<WorkerLoop<TWorker>>(provider, schedule(provider)));
    }
}

internal sealed partial class WorkerLoop<TWorker>(
    WorkerSchedule schedule, IServiceScopeFactory scopes, WorkSignal<TWorker> doorbell, Locks locks, ILogger<TWorker> logger)
    : BackgroundService where TWorker : class, IWorker
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        schedule.Lock is { } name ? locks.LeadAsync(name, RunAllAsync, stoppingToken) : RunAllAsync(stoppingToken);

    private Task RunAllAsync(CancellationToken cancellation) =>
        Task.WhenAll(Enumerable.Range(0, schedule.Concurrency).Select(_ => RunAsync(cancellation)));

    private async Task RunAsync(CancellationToken cancellation)
    {
        var faults = 0;
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                await Outage.WaitOutAsync(() => StepAsync(cancellation), logger, cancellation);
                faults = 0;
            }
            catch (Exception) when (cancellation.IsCancellationRequested)
            {
                return;
            }
            catch (Exception error)
            {
                LogFault(logger, error);
                await Task.Delay(Outage.Pause(faults++), cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
    }

    private async Task StepAsync(CancellationToken cancellation)
    {
        bool more;
        await using (var scope = scopes.CreateAsyncScope())
        {
            more = await scope.ServiceProvider.GetRequiredService<TWorker>().StepAsync(cancellation);
        }

        if (!more)
        {
            await doorbell.WaitAsync(schedule.Poll, cancellation);
        }
        else if (schedule.Concurrency > 1)
        {
            // One ring wakes one loop, so a loop that found work passes it on.
            doorbell.Set();
        }
    }

    [LoggerMessage(LogLevel.Error, "A step failed, and will be taken again")]
    private static partial void LogFault(ILogger logger, Exception error);
}
