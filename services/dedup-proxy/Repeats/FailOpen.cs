using MassTransit;
using Microsoft.Extensions.Options;
using StackExchange.Redis;

namespace Weir.DedupProxy.Repeats;

/// <summary>
/// Keeps a timeline working when filtering cannot. A timeline with repeats is better than none, so a failure here is
/// counted and logged, and the entries go out unfiltered.
/// </summary>
internal sealed partial class FailOpen(
    IConnectionMultiplexer redis,
    IBusControl bus,
    DedupMetrics metrics,
    IOptions<DedupOptions> options,
    TimeProvider clock,
    ILogger<FailOpen> logger)
{
    private readonly TimeSpan _timeout = TimeSpan.FromSeconds(options.Value.StoreSeconds);
    private long _skipStoreUntilTicks;

    /// <summary>
    /// Whether Redis and RabbitMQ are there, by what their clients already know. Nothing is sent to either.
    /// </summary>
    public bool AreServersUp()
    {
        if (redis.IsConnected && bus.CheckHealth().Status == BusHealthStatus.Healthy)
        {
            return true;
        }

        Report(redis.IsConnected ? Unfiltered.RabbitMq : Unfiltered.Redis, "There is no connection to it.");
        return false;
    }

    /// <summary>Runs work on PostgreSQL within a time limit. Returns false if it failed or took too long.</summary>
    public async Task<bool> TryAsync(Func<CancellationToken, Task> useStore)
    {
        if (clock.GetUtcNow().UtcTicks < Volatile.Read(ref _skipStoreUntilTicks))
        {
            metrics.Unfiltered(Unfiltered.Store);
            return false;
        }

        using var limit = new CancellationTokenSource(_timeout);
        try
        {
            // Cancelling a query also waits for the server, which may be what hangs.
            await useStore(limit.Token).WaitAsync(limit.Token);
            return true;
        }
        catch (Exception error)
        {
            // A server that hangs would make every event of every stream wait in turn, so it is left alone for a while.
            if (limit.IsCancellationRequested)
            {
                Volatile.Write(ref _skipStoreUntilTicks, (clock.GetUtcNow() + _timeout).UtcTicks);
            }

            Report(
                Unfiltered.Store, limit.IsCancellationRequested
                    ? "PostgreSQL did not answer in time."
                    : error.GetBaseException().Message);
            return false;
        }
    }

    public void Report(Unfiltered cause, string detail)
    {
        metrics.Unfiltered(cause);
        LogUnfiltered(cause, detail);
    }

    [LoggerMessage(LogLevel.Warning, "Forwarding without filtering ({Cause}): {Detail}")]
    private partial void LogUnfiltered(Unfiltered cause, string detail);
}
