using Microsoft.Extensions.Options;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// Puts activities on their targets' timelines and in their followers' feeds, and takes them off again.
/// </summary>
internal sealed class FanoutWriter(
    FanoutDb db, WorkSignal<ChunkWorker> chunkWorker, FanoutMetrics metrics, IOptions<FeedOptions> options)
{
    public async Task ApplyAsync(
        LockedTargets locked, IReadOnlyList<ActivityChange> changes, CancellationToken cancellation)
    {
        var lost = new List<Placement>();
        var gained = new List<Placement>();
        foreach (var change in changes)
        {
            var keepsNoTarget = change.KeptTargets.Length == 0;
            lost.AddRange(change.LostTargets.Select(id => new Placement(id, change.ShownBefore!, keepsNoTarget)));
            gained.AddRange(change.GainedTargets.Select(id => new Placement(id, change.ShownAfter!)));
        }

        await locked.AddAsync(lost.Concat(gained).Select(placement => placement.TargetId), cancellation);
        if (lost.Count > 0)
        {
            await WithdrawAsync(locked, lost, cancellation);
        }

        if (gained.Count > 0)
        {
            await DeliverAsync(locked, gained, cancellation);
        }
    }

    private async Task DeliverAsync(LockedTargets locked, List<Placement> placements, CancellationToken cancellation)
    {
        using var timing = metrics.MeasureDuration();
        var timelineRows = new List<TimelineRow>();
        var newlyMerged = new List<TargetId>();
        var jobs = new List<FanoutJob>();
        foreach (var (placement, route) in Plan(locked, placements))
        {
            var target = locked[placement.TargetId];
            var activity = placement.Activity;
            timelineRows.Add(new TimelineRow(target.Id, activity.CreatedAt, activity.Id, route));
            if (route == FanoutRoute.Merged && !target.IsMerged)
            {
                newlyMerged.Add(target.Id);
            }
            else if (route == FanoutRoute.Writing)
            {
                jobs.Add(
                    new FanoutJob(target.Id, activity.CreatedAt, activity.Id, Feed.LowestViewerId, target.Followers));
            }
        }

        metrics.CountEntries(await WriteTimelinesAndEntriesAsync(BulkRows.Of(timelineRows), cancellation));
        if (newlyMerged.Count > 0)
        {
            await db.ExecuteAsync($"UPDATE targets SET is_merged = true WHERE id = ANY({newlyMerged})", cancellation);
        }

        if (jobs.Count > 0)
        {
            await db.InsertAsync(jobs, cancellation);
            locked.Transaction.SignalAfterCommit(chunkWorker);
        }
    }

    // OFFSET 0 keeps the subquery a look-up for each target. Without it, the planner may join the whole of follows.
    private Task<int> WriteTimelinesAndEntriesAsync(BulkRows timelineRows, CancellationToken cancellation) =>
        db.ExecuteAsync(
            $"""
            WITH placed AS (
                INSERT INTO timelines ({timelineRows.Columns}) SELECT * FROM {timelineRows} AS incoming
                RETURNING *
            )
            INSERT INTO entries (viewer_id, created_at, activity_id)
            SELECT viewer_id, created_at, activity_id
            FROM placed, LATERAL (
                SELECT viewer_id FROM follows WHERE target_id = placed.target_id AND is_active OFFSET 0
            ) followers
            WHERE route = {FanoutRoute.Written}
            ON CONFLICT DO NOTHING
            """,
            cancellation);

    /// <summary>
    /// Deletes at most one chunk of entries. Reads skip the rest until trimming or a purge clears them.
    /// </summary>
    private async Task WithdrawAsync(LockedTargets locked, List<Placement> placements, CancellationToken cancellation)
    {
        var withdrawn = BulkRows.Of(Plan(locked, placements).Select(plan => new
        {
            plan.Fanout.TargetId,
            plan.Fanout.Activity.CreatedAt,
            ActivityId = plan.Fanout.Activity.Id,
            DeletesEntries = plan.Route == FanoutRoute.Written && plan.Fanout.LeavesEveryFeed,
        }));

        // Jobs go first, because ChunkWorker locks a job before its timeline row. The other order could deadlock.
        await db.ExecuteAsync(
            $"""
            DELETE FROM fanout_jobs WHERE (target_id, created_at, activity_id)
                IN (SELECT target_id, created_at, activity_id FROM {withdrawn} AS gone)
            """,
            cancellation);
        await db.ExecuteAsync(
            $"""
            WITH gone AS (
                SELECT * FROM {withdrawn} AS withdrawn
            ), unplaced AS (
                DELETE FROM timelines t USING gone
                WHERE (t.target_id, t.created_at, t.activity_id) = (gone.target_id, gone.created_at, gone.activity_id)
            )
            DELETE FROM entries WHERE ctid = ANY(ARRAY(
                SELECT (
                    SELECT ctid FROM entries e
                    WHERE (e.viewer_id, e.created_at, e.activity_id)
                        = (followers.viewer_id, gone.created_at, gone.activity_id))
                FROM gone, LATERAL (
                    SELECT viewer_id FROM follows WHERE target_id = gone.target_id AND is_active OFFSET 0
                ) followers
                WHERE deletes_entries))
            """,
            cancellation);
    }

    private IEnumerable<(Placement Fanout, FanoutRoute Route)> Plan(LockedTargets locked, List<Placement> placements) =>
        FanoutRule.Plan(placements, placement => locked[placement.TargetId].Followers, options.Value);

    /// <summary>An activity that is to go on, or come off, one target's timeline.</summary>
    private sealed record Placement(TargetId TargetId, ActivityRow Activity, bool LeavesEveryFeed = false);
}
