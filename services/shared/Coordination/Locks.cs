using Medallion.Threading.Redis;
using Microsoft.Extensions.Logging;
using StackExchange.Redis;
using Weir.Shared.Hosting;

namespace Weir.Shared.Coordination;

/// <summary>
/// Redis locks. A lock saves work and can be lost at any time, so the data must stay right without it.
/// </summary>
public sealed partial class Locks(IDatabase redis, ILogger<Locks> logger)
{
    private static readonly TimeSpan Expiry = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan StandbyPoll = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// Waits up to <paramref name="timeout"/> for the lock. Null means that another holds it or Redis is away.
    /// </summary>
    public async Task<RedisDistributedLockHandle?> TryAcquireAsync(
        string name, TimeSpan timeout, CancellationToken cancellation)
    {
        var redisLock = new RedisDistributedLock($"weir:lock:{name}", redis, options => options
            .Expiry(Expiry)
            .BusyWaitSleepTime(TimeSpan.FromMilliseconds(5), TimeSpan.FromMilliseconds(50)));
        try
        {
            return await redisLock.TryAcquireAsync(timeout, cancellation);
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            return null;
        }
    }

    /// <summary>Gives back a lock, if one was acquired.</summary>
    public static async ValueTask ReleaseAsync(RedisDistributedLockHandle? handle)
    {
        if (handle is null)
        {
            return;
        }

        try
        {
            await handle.DisposeAsync();
        }
        catch (Exception error) when (Outage.Explains(error))
        {
            // The lock expires by itself.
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
                    // The lock was lost, or the service is stopping.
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
