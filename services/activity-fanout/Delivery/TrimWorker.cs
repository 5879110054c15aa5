using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.Shared.Hosting;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// Goes round all feeds and trims them whenever something has been delivered, so that a fan-out need not count
/// anyone's entries.
/// </summary>
internal sealed class TrimWorker(FanoutDb db, EntryTrimmer trimmer, TrimProgress progress, TimeProvider clock) : IWorker
{
    private const int ViewersPerStep = 200;

    /// <summary>The worker pauses this many times as long as it works, and so takes a twentieth of the time.</summary>
    private const int PauseFactor = 19;

    private static readonly TimeSpan MaxPause = TimeSpan.FromSeconds(5);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (progress.NextViewerId is null)
        {
            var position = await SettledPositionAsync(cancellation);
            if (position is not null && position == progress.PositionAtStart)
            {
                return false;
            }

            progress.PositionAtStart = position;
            progress.NextViewerId = Feed.LowestViewerId;
        }

        var started = clock.GetTimestamp();
        var batch = await ViewerBatch.ReadAsync(db, progress.NextViewerId.Value, ViewersPerStep, cancellation);
        await trimmer.TrimAsync(batch.Viewers, cancellation);
        progress.NextViewerId = batch.Next;

        var pause = clock.GetElapsedTime(started) * PauseFactor;
        await Task.Delay(pause < MaxPause ? pause : MaxPause, clock, cancellation);
        return batch.Next is not null;
    }

    /// <summary>Returns the last arrival's position, or null while jobs are still writing entries.</summary>
    private Task<long?> SettledPositionAsync(CancellationToken cancellation) => db.Set<LastPosition>()
        .Where(_ => !db.Set<FanoutJob>().Any())
        .Select(last => (long?)last.Position)
        .SingleOrDefaultAsync(cancellation);
}
