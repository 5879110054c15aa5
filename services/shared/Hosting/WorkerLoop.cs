using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Weir.Shared.Coordination;

namespace Weir.Shared.Hosting;

/// <summary>
/// Runs a worker's steps until the service stops. It waits out outages, and pauses after any other failure and then
/// goes on, so a worker never ends the process.
/// </summary>
internal sealed partial class WorkerLoop<TWorker>(
    WorkerSchedule schedule,
    IServiceScopeFactory scopes,
    WorkSignal<TWorker> signal,
    Locks locks,
    ILogger<TWorker> logger)
    : BackgroundService
    where TWorker : class, IWorker
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        schedule.Lock is { } name ? locks.LeadAsync(name, RunAllAsync, stoppingToken) : RunAllAsync(stoppingToken);

    [LoggerMessage(LogLevel.Error, "A step failed, and will be taken again")]
    private static partial void LogFailure(ILogger logger, Exception error);

    private Task RunAllAsync(CancellationToken cancellation) =>
        Task.WhenAll(Enumerable.Range(0, schedule.Concurrency).Select(_ => RunAsync(cancellation)));

    private async Task RunAsync(CancellationToken cancellation)
    {
        var failures = 0;
        while (!cancellation.IsCancellationRequested)
        {
            try
            {
                await Outage.WaitOutAsync(() => StepAsync(cancellation), logger, cancellation);
                failures = 0;
            }
            catch (Exception) when (cancellation.IsCancellationRequested)
            {
                return;
            }
            catch (Exception error)
            {
                LogFailure(logger, error);
                await Task.Delay(Outage.Pause(failures), cancellation)
                    .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                failures++;
            }
        }
    }

    private async Task StepAsync(CancellationToken cancellation)
    {
        bool hasMore;
        await using (var scope = scopes.CreateAsyncScope())
        {
            hasMore = await scope.ServiceProvider.GetRequiredService<TWorker>().StepAsync(cancellation);
        }

        if (!hasMore)
        {
            await Task.Delay(schedule.Rest, cancellation);
            await signal.WaitAsync(schedule.Poll, cancellation);
        }
        else if (schedule.Concurrency > 1)
        {
            // The signal wakes only one loop, so a loop that found work wakes the next.
            signal.Set();
        }
    }
}
