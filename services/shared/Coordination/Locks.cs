using Medallion.Threading.Redis;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;
using Weir.Shared.Hosting;

namespace Weir.Shared.Coordination;

/// <summary>Redis locks. A lock saves work and can be lost at any time, so the data must stay right without it.</summary>
public sealed partial class Locks(IDatabase redis, ILogger<Locks> logger)
{
    private static readonly TimeSpan Expiry = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan StandbyPoll = TimeSpan.FromMilliseconds(500);

    /// <summary>Waits up to <paramref name="patience"/> for the lock. Null means that another holds it or Redis is away.</summary>
    public async Task<RedisDistributedLockHandle?> TryAcquireAsync(string name, TimeSpan patience, CancellationToken cancellation)
    {
        var redisLock = new RedisDistributedLock($"weir:lock:{name}", redis, options => options
            .Expiry(Expiry)
            .BusyWaitSleepTime(TimeSpan.FromMilliseconds(5), TimeSpan.FromMilliseconds(50)));
        try
        {
            return await redisLock.TryAcquireAsync(patience, cancellation);
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            return null;
        }
    }

    /// <summary>Gives a lock back. If Redis is away, the lock is left to expire.</summary>
    public static async ValueTask ReleaseAsync(RedisDistributedLockHandle? handle)
    {
        try
        {
            await (handle?.DisposeAsync() ?? ValueTask.CompletedTask);
        }
        catch (Exception error) when (Outage.Explains(error))
        {
        }
    }

    /// <summary>
    /// Runs <paramref name="work"/> whenever this replica holds the lock, and stands by while it does not, until
    /// <paramref name="stopping"/>. The token given to the work is cancelled when the lock is lost.
    /// </summary>
    public async Task LeadAsync(string name, Func<CancellationToken, Task> work, CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            if (await TryAcquireAsync(name, TimeSpan.Zero, CancellationToken.None) is { } handle)
            {
                LogLeading(name);
                using var term = CancellationTokenSource.CreateLinkedTokenSource(stopping, handle.HandleLostToken);
                try
                {
                    await work(term.Token);
                }
                catch (OperationCanceledException) when (term.IsCancellationRequested)
                {
                }
                finally
                {
                    await ReleaseAsync(handle);
                }
            }

            await Task.Delay(StandbyPoll, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    [LoggerMessage(LogLevel.Information, "This replica holds the lock {Name}")]
    private partial void LogLeading(string name);
}
