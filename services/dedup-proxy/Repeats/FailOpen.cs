using MassTransit;
using Microsoft.Extensions.Options;
using StackExchange.Redis;

namespace Weir.DedupProxy.Repeats;

/// <summary>Why something went out without being filtered. These are the values of a metric's label.</summary>
internal enum Unfiltered
{
    /// <summary>It could not be parsed.</summary>
    Body,

    /// <summary>The upstream did not say whose the token is.</summary>
    Reader,

    /// <summary>PostgreSQL did not answer.</summary>
    Store,

    Redis,

    RabbitMq,
}

/// <summary>A timeline with repeats is better than none, so whatever goes wrong here is counted, logged and got over.</summary>
internal sealed partial class FailOpen(
    IConnectionMultiplexer redis,
    IBusControl bus,
    DedupMetrics metrics,
    IOptions<DedupOptions> options,
    TimeProvider clock,
    ILogger<FailOpen> logger)
{
    private readonly TimeSpan _patience = TimeSpan.FromSeconds(options.Value.StoreSeconds);
    private long _shunnedUntilTicks;

    /// <summary>Whether Redis and RabbitMQ are there, by what their clients already know. Nothing is sent to either.</summary>
    public bool AreServersUp()
    {
        Unfiltered? away = !redis.IsConnected ? Unfiltered.Redis
            : bus.CheckHealth().Status != BusHealthStatus.Healthy ? Unfiltered.RabbitMq
            : null;
        if (away is { } server)
        {
            Report(server, "There is no connection to it.");
        }

        return away is null;
    }

    /// <returns>False if the work failed or took too long.</returns>
    public async Task<bool> TryAsync(Func<CancellationToken, Task> useStore)
    {
        if (clock.GetUtcNow().UtcTicks < Volatile.Read(ref _shunnedUntilTicks))
        {
            metrics.Unfiltered(Unfiltered.Store);
            return false;
        }

        using var limit = new CancellationTokenSource(_patience);
        try
        {
            // Cancelling a query also waits for the server, which may be what hangs.
            await useStore(limit.Token).WaitAsync(limit.Token);
            return true;
        }
        catch (Exception error)
        {
            // A server that hangs would make every event of every stream wait in turn.
            if (limit.IsCancellationRequested)
            {
                Volatile.Write(ref _shunnedUntilTicks, (clock.GetUtcNow() + _patience).UtcTicks);
            }

            Report(
                Unfiltered.Store, limit.IsCancellationRequested ? "PostgreSQL did not answer in time." : error.GetBaseException().Message);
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
