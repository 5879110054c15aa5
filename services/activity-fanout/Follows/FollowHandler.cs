using Microsoft.Extensions.Options;
using Weir.ActivityFanout.Delivery;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Follows;

/// <summary>Stores follows and unfollows, and brings the followers' entries into line with them.</summary>
internal sealed class FollowHandler(FanoutDb db, EntryTrimmer trimmer, IOptions<FeedOptions> options)
    : IHandler<FollowChanged>
{
    public Task HandleAsync(IReadOnlyList<FollowChanged> events, CancellationToken cancellation) =>
        db.InTransactionAsync(transaction => ApplyAsync(transaction, events, cancellation), cancellation);

    private async Task ApplyAsync(
        Transaction transaction, IReadOnlyList<FollowChanged> events, CancellationToken cancellation)
    {
        var latest = events.Select(Follow.Of)
            .OrderByDescending(follow => follow.Version)
            .DistinctBy(follow => (follow.ViewerId, follow.TargetId))
            .ToList();
        await LockedTargets.TakeAsync(db, transaction, latest.Select(follow => follow.TargetId), cancellation);
        var toggled = await StoreAsync(BulkRows.Of(latest), cancellation);

        var ended = toggled.FindAll(follow => !follow.IsActive);
        if (ended.Count > 0)
        {
            await DeleteEntriesAsync(ended, cancellation);
        }

        var begun = toggled.FindAll(follow => follow.IsActive);
        if (begun.Count > 0)
        {
            await CopyEntriesAsync(begun, cancellation);
        }
    }

    /// <summary>Stores the newer follows, updates the follower counts, and returns those that began or ended.</summary>
    private Task<List<ToggledFollow>> StoreAsync(BulkRows follows, CancellationToken cancellation) =>
        db.QueryAsync<ToggledFollow>(
            $"""
            WITH stored AS (
                INSERT INTO follows ({follows.Columns}) SELECT * FROM {follows} AS incoming
                ON CONFLICT (viewer_id, target_id) DO UPDATE SET {follows.SetAllExcept("viewer_id", "target_id")}
                WHERE excluded.version > follows.version
                RETURNING viewer_id, target_id, is_active
            ), toggled AS (
                -- The rest of a statement still sees the table as it was before.
                SELECT * FROM stored WHERE is_active <> coalesce(
                    (SELECT is_active FROM follows WHERE (viewer_id, target_id) = (stored.viewer_id, stored.target_id)),
                    false)
            ), counted AS (
                UPDATE targets SET followers = followers + change
                FROM (
                    SELECT target_id, sum(CASE WHEN is_active THEN 1 ELSE -1 END) AS change
                    FROM toggled GROUP BY target_id
                ) changes
                WHERE id = target_id
            )
            SELECT * FROM toggled
            """,
            cancellation);

    /// <summary>
    /// Deletes the entries of activities that are in no collection. The others may still come by another follow, which
    /// this transaction has not locked, so their entries stay for reads to judge.
    /// </summary>
    private Task<int> DeleteEntriesAsync(List<ToggledFollow> ended, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        DELETE FROM entries e USING {BulkRows.Of(ended)} AS ended, activities a
        WHERE e.viewer_id = ended.viewer_id AND a.id = e.activity_id
            AND a.actor_id = ended.target_id AND cardinality(a.target_ids) = 1
        """,
        cancellation);

    /// <summary>Copies the targets' newest activities. If a feed cannot keep them all, its horizon moves up.</summary>
    private async Task CopyEntriesAsync(List<ToggledFollow> begun, CancellationToken cancellation)
    {
        var maxEntries = options.Value.MaxEntries;
        var viewers = begun.Select(follow => follow.ViewerId).Distinct().ToList();
        await db.ExecuteAsync(
            $"""
            WITH earlier AS (
                SELECT viewer_id, created_at, activity_id,
                    row_number() OVER (PARTITION BY viewer_id ORDER BY created_at DESC) AS place
                FROM {BulkRows.Of(begun)} AS begun, LATERAL (
                    SELECT created_at, activity_id FROM timelines
                    WHERE target_id = begun.target_id AND route <> {FanoutRoute.Merged}
                    ORDER BY created_at DESC LIMIT {maxEntries + 1}
                ) newest
            ), copied AS (
                INSERT INTO entries (viewer_id, created_at, activity_id)
                SELECT viewer_id, created_at, activity_id FROM earlier WHERE place <= {maxEntries}
                ON CONFLICT DO NOTHING
            )
            INSERT INTO feeds (viewer_id, horizon)
            SELECT viewer_id, created_at FROM unnest({viewers}) AS viewer_id
            LEFT JOIN (SELECT * FROM earlier WHERE place = {maxEntries + 1}) first_left_out USING (viewer_id)
            ORDER BY viewer_id
            ON CONFLICT (viewer_id) DO UPDATE SET horizon = excluded.horizon
            WHERE excluded.horizon > coalesce(feeds.horizon, '-infinity')
            """,
            cancellation);
        await trimmer.TrimAsync(viewers, cancellation);
    }

    /// <summary>A follow that has just begun or ended.</summary>
    private sealed record ToggledFollow(AccountId ViewerId, TargetId TargetId, bool IsActive);
}
