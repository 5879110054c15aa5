using Microsoft.Extensions.Options;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Delivery;

/// <summary>Puts activities on their targets' timelines and in their followers' feeds, and takes them off again.</summary>
internal sealed class Fanout(FanoutDb db, WorkSignal<ChunkWorker> chunks, FanoutMetrics metrics, IOptions<FeedOptions> options)
{
    public async Task ApplyAsync(IReadOnlyList<ActivityChange> changes, LockedTargets locked, CancellationToken cancellation)
    {
        var lost = changes.SelectMany(change => change.Lost.Select(target => new Place(target, change.Was!, change.Kept is []))).ToList();
        var gained = changes.SelectMany(change => change.Gained.Select(target => new Place(target, change.Is!))).ToList();
        await locked.AddAsync(lost.Concat(gained).Select(place => place.TargetId), cancellation);
        await (lost.Count > 0 ? WithdrawAsync(lost, locked, cancellation) : Task.CompletedTask);
        await (gained.Count > 0 ? DeliverAsync(gained, locked, cancellation) : Task.CompletedTask);
    }

    private async Task DeliverAsync(List<Place> places, LockedTargets locked, CancellationToken cancellation)
    {
        using var timing = metrics.Time();
        var rows = FanoutRule.Plan(places, place => locked[place.TargetId].Followers, options.Value)
            .Select(plan => new TimelineRow(plan.Fanout.TargetId, plan.Fanout.Activity.CreatedAt, plan.Fanout.Activity.Id, plan.Route))
            .ToList();
        metrics.Wrote(await db.ExecuteAsync(
            $"""
            WITH placed AS (
                INSERT INTO timelines (target_id, created_at, activity_id, route)
                SELECT * FROM unnest({rows.Column(r => r.TargetId)}, {rows.Column(r => r.CreatedAt)}, {rows.Column(r => r.ActivityId)},
                    {rows.Column(r => (int)r.Route)})
                RETURNING *
            )
            INSERT INTO entries (viewer_id, created_at, activity_id)
            SELECT viewer_id, created_at, activity_id
            FROM placed, LATERAL (SELECT viewer_id FROM follows WHERE target_id = placed.target_id AND is_active OFFSET 0) followers
            WHERE route = {FanoutRoute.Written}
            ON CONFLICT DO NOTHING
            """,
            cancellation));

        var merged = rows.Where(row => row.Route == FanoutRoute.Merged).Select(row => row.TargetId);
        if (merged.Where(target => !locked[target].IsMerged).ToArray() is [_, ..] unmarked)
        {
            await db.ExecuteAsync($"UPDATE targets SET is_merged = true WHERE id = ANY({unmarked})", cancellation);
        }

        var jobs = rows.Where(row => row.Route == FanoutRoute.Writing)
            .Select(row => new FanoutJob(row.TargetId, row.CreatedAt, row.ActivityId, long.MinValue, locked[row.TargetId].Followers));
        if (jobs.ToList() is [_, ..] queued)
        {
            await db.InsertAllAsync(queued, cancellation);
            db.RingAfterCommit(chunks);
        }
    }

    // Entries are deleted only as far as one chunk reaches. Reads skip the rest, and trimming and purging clear them away.
    private async Task WithdrawAsync(List<Place> places, LockedTargets locked, CancellationToken cancellation)
    {
        var plans = FanoutRule.Plan(places, place => locked[place.TargetId].Followers, options.Value).ToList();
        var (targets, times, ids) = (
            plans.Column(plan => plan.Fanout.TargetId),
            plans.Column(plan => plan.Fanout.Activity.CreatedAt),
            plans.Column(plan => plan.Fanout.Activity.Id));
        var withEntries = plans.Column(plan => plan.Route == FanoutRoute.Written && plan.Fanout.LeavesEveryFeed);

        // Jobs first, as the worker locks a job before its timeline row.
        await db.ExecuteAsync(
            $"DELETE FROM fanout_jobs WHERE (target_id, created_at, activity_id) IN (SELECT * FROM unnest({targets}, {times}, {ids}))",
            cancellation);
        await db.ExecuteAsync(
            $"""
            WITH gone AS (
                SELECT * FROM unnest({targets}, {times}, {ids}, {withEntries}) AS gone (target_id, created_at, activity_id, with_entries)
            ), unplaced AS (
                DELETE FROM timelines t USING gone
                WHERE (t.target_id, t.created_at, t.activity_id) = (gone.target_id, gone.created_at, gone.activity_id)
            )
            DELETE FROM entries WHERE ctid = ANY(ARRAY(
                SELECT (SELECT ctid FROM entries e
                        WHERE (e.viewer_id, e.created_at, e.activity_id) = (followers.viewer_id, gone.created_at, gone.activity_id))
                FROM gone, LATERAL (SELECT viewer_id FROM follows WHERE target_id = gone.target_id AND is_active OFFSET 0) followers
                WHERE with_entries))
            """,
            cancellation);
    }

    private sealed record Place(long TargetId, ActivityRow Activity, bool LeavesEveryFeed = false);
}
