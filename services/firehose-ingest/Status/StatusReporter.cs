using Google.Protobuf.WellKnownTypes;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.V1;

namespace Weir.FirehoseIngest.Status;

/// <summary>
/// Reports the service's status. Every replica gives the same answer, because a standby
/// reports the leader's last checkpoint. The parts that come from PostgreSQL are cached, so
/// health checks and metrics work without it.
/// </summary>
internal sealed class StatusReporter(
    StreamState state,
    DidFilterCache filter,
    IOptions<JetstreamOptions> options,
    TimeProvider clock)
{
    /// <summary>
    /// A leader whose checkpoint is older than this no longer counts as connected.
    /// </summary>
    private static readonly TimeSpan MaxCheckpointAge = 8 * Checkpoint.Interval;

    private volatile DatabaseSnapshot _snapshot = new(Checkpoint: null, BackfillJobs: 0, LookUps: 0);

    public IngestStatus GetStatus()
    {
        var snapshot = _snapshot;
        var status = new IngestStatus
        {
            FilterSize = filter.Count,
            BackfillQueueDepth = snapshot.BackfillJobs,
            LookUpQueueDepth = snapshot.LookUps,
            Everyone = options.Value.Everyone,
        };
        var checkpoint = state.IsLeader ? state.ToCheckpoint() : snapshot.Checkpoint;
        if (checkpoint is null)
        {
            return status;
        }

        var now = clock.GetUtcNow();
        status.Connected = checkpoint.ConnectedTo is not null && now - checkpoint.SavedAt < MaxCheckpointAge;
        status.Host = checkpoint.ConnectedTo ?? "";
        status.CursorSeq = checkpoint.Seq;
        if (checkpoint.ToCursor().IsFromFrame)
        {
            status.CursorTime = checkpoint.Time.ToTimestamp();
        }

        if (checkpoint.LastEventAt is { } lastEventAt)
        {
            status.SecondsSinceLastEvent = Math.Round(Math.Max(0, (now - lastEventAt).TotalSeconds), 1);
        }

        return status;
    }

    public async Task RefreshAsync(IngestDb db, CancellationToken cancellation)
    {
        var checkpoint = await Checkpoint.LoadAsync(db, cancellation);
        var backfillJobs = await db.BackfillJobs.CountAsync(job => job.FailedAt == null, cancellation);

        // The accounts of a replay count by the part of its time that is still to be read.
        backfillJobs += await db.QuerySingleAsync<int>(
            $"""
            SELECT coalesce(sum(
                ceil(size * least(1, cardinality(hours) * 3600 / date_part('epoch', until - since)))), 0)::int
            FROM replay_jobs
            """,
            cancellation);
        var lookUps = await db.LookUps.CountAsync(cancellation);
        _snapshot = new DatabaseSnapshot(checkpoint, backfillJobs, lookUps);
    }

    /// <summary>What PostgreSQL held at the last refresh.</summary>
    private sealed record DatabaseSnapshot(Checkpoint? Checkpoint, int BackfillJobs, int LookUps);
}
