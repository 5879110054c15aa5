using Google.Protobuf.WellKnownTypes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.Shared.Hosting;
using Weir.V1;

namespace Weir.FirehoseIngest.Status;

/// <summary>
/// The service's status, the same from either replica: the one on standby tells the reader's last checkpoint. What comes from
/// PostgreSQL is kept here, so that health and metrics answer without it.
/// </summary>
internal sealed class StatusBoard(StreamState state, FilterMirror filter, IOptions<JetstreamOptions> options, TimeProvider clock)
{
    private static readonly TimeSpan CheckpointLifetime = 8 * Checkpoint.Interval;

    private volatile Stored _stored = new(null, 0, 0);

    public IngestStatus Read()
    {
        var (stored, now) = (_stored, clock.GetUtcNow());
        var checkpoint = state.IsLeading ? state.ToCheckpoint() : stored.Checkpoint;
        var status = new IngestStatus
        {
            Connected = checkpoint?.ConnectedTo is not null && now - checkpoint.SavedAt < CheckpointLifetime,
            Host = checkpoint?.ConnectedTo ?? "",
            CursorSeq = checkpoint?.Seq ?? 0,
            CursorTime = checkpoint?.ToCursor() is { IsFromFrame: true } cursor ? cursor.Time.ToTimestamp() : null,
            FilterSize = filter.Count,
            BackfillQueueDepth = stored.Backfills,
            LookUpQueueDepth = stored.LookUps,
            Everyone = options.Value.Everyone,
        };
        if (checkpoint?.LastEventAt is { } last)
        {
            status.SecondsSinceLastEvent = Math.Round(Math.Max(0, (now - last).TotalSeconds), 1);
        }

        return status;
    }

    public async Task RefreshAsync(IngestDb db, CancellationToken cancellation) => _stored = new Stored(
        await Checkpoint.LoadAsync(db, cancellation),
        await db.BackfillJobs.CountAsync(job => job.FailedAt == null, cancellation),
        await db.LookUps.CountAsync(cancellation));

    private sealed record Stored(Checkpoint? Checkpoint, int Backfills, int LookUps);
}

internal sealed class StatusRefresh(StatusBoard board, IngestDb db) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await board.RefreshAsync(db, cancellation);
        return false;
    }
}
