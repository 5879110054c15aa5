using System.Net.Sockets;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using Npgsql;
using RabbitMQ.Client.Exceptions;
using StackExchange.Redis;

namespace Weir.Shared.Hosting;

/// <summary>Tells a dependency's passing failure, which is waited out, from a fault that no retry will cure.</summary>
public static partial class Outage
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    public static bool Explains(Exception? error) => error switch
    {
        null => false,
        NpgsqlException { IsTransient: true } => true,

        // A server that a failover left read-only, a password being rotated, and a transaction ended while this process was frozen.
        PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction or PostgresErrorCodes.InvalidPassword or "25P03" } => true,
        RedisConnectionException or RabbitMQClientException or MassTransit.ConnectionException => true,
        RedisServerException redis =>
            redis.Message.Split(' ')[0] is "LOADING" or "BUSY" or "READONLY" or "MASTERDOWN" or "OOM" or "MISCONF",
        RpcException { StatusCode: StatusCode.Unavailable or StatusCode.DeadlineExceeded } => true,
        TimeoutException or IOException or SocketException => true,
        AggregateException many => many.InnerExceptions.Any(Explains),
        _ => Explains(error.InnerException),
    };

    /// <summary>Runs <paramref name="work"/> again and again for as long as an outage makes it fail.</summary>
    public static async Task WaitOutAsync(Func<Task> work, ILogger logger, CancellationToken cancellation)
    {
        for (var failures = 0; ; failures++)
        {
            try
            {
                await work();
                return;
            }
            catch (Exception error) when (Explains(error))
            {
                cancellation.ThrowIfCancellationRequested();
                if (int.IsPow2(failures + 1))
                {
                    LogWaiting(logger, failures + 1, error.GetBaseException().Message);
                }

                await Task.Delay(Pause(failures), cancellation);
            }
        }
    }

    /// <summary>Doubles with each failure up to five seconds, and is jittered so that replicas do not return in step.</summary>
    public static TimeSpan Pause(int failures) =>
        TimeSpan.FromTicks(Math.Min(FirstPause.Ticks << Math.Min(failures, 10), LongestPause.Ticks))
            * (1 - (Random.Shared.NextDouble() / 2));

    [LoggerMessage(LogLevel.Warning, "Waiting for a dependency (try {Tries}): {Cause}")]
    private static partial void LogWaiting(ILogger logger, int tries, string cause);
}
