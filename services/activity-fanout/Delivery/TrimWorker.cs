using Microsoft.Extensions.Options;
using Weir.Shared.Hosting;

namespace Weir.ActivityFanout.Delivery;

/// <summary>Where the round of trimming stands. Losing it only repeats work.</summary>
internal sealed class TrimProgress
{
    public long NextViewerId { get; set; } = long.MinValue;

    /// <summary>The last position when this round began, or null if fan-outs were still writing then.</summary>
    public long? Covering { get; set; }

    /// <summary>The same for the last whole round.</summary>
    public long? Covered { get; set; }
}

/// <summary>Goes round all feeds, whenever something has been delivered, so that a fan-out need not count anyone's entries.</summary>
internal sealed class TrimWorker(FanoutDb db, TrimProgress progress, TimeProvider clock, IOptions<FeedOptions> options) : IWorker
{
    private const int ViewersAtOnce = 200;

    /// <summary>It rests this many times as long as it works.</summary>
    private const int Rest = 19;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (progress.NextViewerId == long.MinValue && !await BeginRoundAsync(cancellation))
        {
            return false;
        }

        var started = clock.GetTimestamp();
        var viewers = await db.QueryAsync<long>(
            $"SELECT viewer_id FROM feeds WHERE viewer_id >= {progress.NextViewerId} ORDER BY viewer_id LIMIT {ViewersAtOnce + 1}",
            cancellation);
        await Trim.ViewersAsync(db, [.. viewers.Take(ViewersAtOnce)], options.Value.MaxEntries, cancellation);
        (progress.NextViewerId, progress.Covered) =
            viewers.Count > ViewersAtOnce ? (viewers[^1], null) : (long.MinValue, progress.Covering);

        await Task.Delay(TimeSpan.FromSeconds(Math.Min(clock.GetElapsedTime(started).TotalSeconds * Rest, 5)), clock, cancellation);
        return viewers.Count > ViewersAtOnce;
    }

    private async Task<bool> BeginRoundAsync(CancellationToken cancellation)
    {
        var settled = await db.QueryAsync<long>(
            $"SELECT position FROM last_position WHERE NOT EXISTS (SELECT FROM fanout_jobs)", cancellation);
        progress.Covering = settled is [var position] ? position : null;
        return progress.Covering is null || progress.Covering != progress.Covered;
    }
}
