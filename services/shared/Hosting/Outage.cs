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
    private const string IdleInTransactionTimeout = "25P03";

    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Tells whether the error means only that PostgreSQL, RabbitMQ, Redis or a service is away for now.
    /// </summary>
    public static bool Explains(Exception? error) => error switch
    {
        null => false,
        NpgsqlException { IsTransient: true } => true,

        // A failover left the server read-only, a password is being rotated, or a transaction timed out while this
        // process was frozen.
        PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction } => true,
        PostgresException { SqlState: PostgresErrorCodes.InvalidPassword or IdleInTransactionTimeout } => true,

        // PgBouncer gives this one code for a server that is away and for a pool that is full. PostgreSQL's own errors
        // name the source file that raised them.
        PostgresException { SqlState: PostgresErrorCodes.ProtocolViolation, File: null } => true,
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
                // A long outage is logged ever less often.
                if (int.IsPow2(failures + 1))
                {
                    LogWaiting(logger, failures + 1, error.GetBaseException().Message);
                }

                await Task.Delay(Pause(failures), cancellation);
            }
        }
    }

    /// <summary>Returns the pause before the next try. It doubles with each failure, up to five seconds.</summary>
    public static TimeSpan Pause(int failures)
    {
        var full = TimeSpan.FromTicks(Math.Min(FirstPause.Ticks << Math.Min(failures, 10), LongestPause.Ticks));

        // A random part is taken off, so that replicas do not all come back at the same moment.
        return full * (1 - (Random.Shared.NextDouble() / 2));
    }

    [LoggerMessage(LogLevel.Warning, "Waiting for a dependency (try {Tries}): {Cause}")]
    private static partial void LogWaiting(ILogger logger, int tries, string cause);
}
