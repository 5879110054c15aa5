using StackExchange.Redis;

namespace Weir.Shared.Coordination;

/// <summary>
/// A rate limit for each outside host, shared through Redis by every service and replica. Requests are spaced evenly:
/// each caller is given the next free time slot, its turn, and waits for it.
/// </summary>
public sealed class RateBudget(IDatabase redis)
{
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    // Redis's clock is the only one that all replicas share. The key holds the next free turn. The arguments are the
    // time between turns and the longest wait. All are in microseconds. The script returns the wait, or -1 if that is
    // too long.
    private const string TakeTurn = """
        local time = redis.call('TIME')
        local now = time[1] * 1000000 + time[2]
        local turn = math.max(now, tonumber(redis.call('GET', KEYS[1]) or 0))
        if turn - now > tonumber(ARGV[2]) then return -1 end
        local free = turn + ARGV[1]
        redis.call('SET', KEYS[1], string.format('%.0f', free), 'PX', math.ceil((free - now) / 1000) + 1000)
        return turn - now
        """;

    private const string ExtendPause = """
        if redis.call('PTTL', KEYS[1]) < tonumber(ARGV[1]) then redis.call('SET', KEYS[1], 1, 'PX', ARGV[1]) end
        """;

    /// <summary>Waits for a turn, but not for the end of a pause that the host asked for.</summary>
    /// <returns>What is left of such a pause, or null when the request may go.</returns>
    public async Task<TimeSpan?> WaitTurnUnlessPausedAsync(
        string host, double requestsPerSecond, CancellationToken cancellation)
    {
        if (await PauseLeftAsync(host) is { } pause)
        {
            return pause;
        }

        await TryQueueAsync(host, requestsPerSecond, TimeSpan.MaxValue, cancellation);
        return await PauseLeftAsync(host);
    }

    /// <summary>Waits for a turn, unless that is more than <paramref name="timeout"/> away.</summary>
    public async Task<bool> TryWaitTurnAsync(
        string host, double requestsPerSecond, TimeSpan timeout, CancellationToken cancellation)
    {
        while (await TryQueueAsync(host, requestsPerSecond, timeout, cancellation))
        {
            // The host may have asked for a pause while this turn was coming.
            if (await PauseLeftAsync(host) is not { } pause)
            {
                return true;
            }

            if (pause > timeout)
            {
                return false;
            }

            await Task.Delay(pause, cancellation);
        }

        return false;
    }

    /// <summary>Holds back every request to the host, as it asked, for at most an hour.</summary>
    public Task PauseAsync(string host, TimeSpan pause) => redis.ScriptEvaluateAsync(
        ExtendPause, [PauseKey(host)], [(long)Math.Clamp(pause.TotalMilliseconds, 1, LongestPause.TotalMilliseconds)]);

    private async Task<bool> TryQueueAsync(
        string host, double requestsPerSecond, TimeSpan timeout, CancellationToken cancellation)
    {
        var wait = (long)await redis.ScriptEvaluateAsync(
            TakeTurn, [$"weir:rate:{host}"], [(long)(1_000_000 / requestsPerSecond), (long)timeout.TotalMicroseconds]);
        if (wait < 0)
        {
            return false;
        }

        await Task.Delay(TimeSpan.FromMicroseconds(wait), cancellation);
        return true;
    }

    private Task<TimeSpan?> PauseLeftAsync(string host) => redis.KeyTimeToLiveAsync(PauseKey(host));

    private static RedisKey PauseKey(string host) => $"weir:rate-pause:{host}";
}
