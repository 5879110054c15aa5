using Microsoft.Extensions.Options;
using Weir.ActivityFanout.Delivery;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Follows;

internal sealed class FollowHandler(FanoutDb db, IOptions<FeedOptions> options) : IHandler<FollowChanged>
{
    public Task HandleAsync(IReadOnlyList<FollowChanged> events, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var latest = events.Select(FollowOf)
                .GroupBy(follow => (follow.ViewerId, follow.TargetId), (_, versions) => versions.MaxBy(follow => follow.Version)!)
                .ToList();
            await LockedTargets.TakeAsync(db, latest.Select(follow => follow.TargetId), cancellation);
            var flipped = await StoreAsync(latest, cancellation);
            await TakeOutAsync([.. flipped.Where(flip => !flip.IsActive)], cancellation);
            await BringInAsync([.. flipped.Where(flip => flip.IsActive)], cancellation);
        },
        cancellation);

    private static Follow FollowOf(FollowChanged change) => new(
        NameId.Of(change.Follower),
        change.TargetKind == FollowTarget.Collection ? Target.OfCollection(change.Target) : Target.OfAccount(change.Target),
        change.Version,
        change.At.AsStored(),
        change.Following);

    /// <summary>Stores those that are newer than what is known, keeps the counts, and returns the follows that began or ended.</summary>
    private Task<List<Flip>> StoreAsync(List<Follow> follows, CancellationToken cancellation) => db.QueryAsync<Flip>(
        $"""
        WITH stored AS (
            INSERT INTO follows (viewer_id, target_id, version, changed_at, is_active)
            SELECT * FROM unnest({follows.Column(f => f.ViewerId)}, {follows.Column(f => f.TargetId)}, {follows.Column(f => f.Version)},
                {follows.Column(f => f.ChangedAt)}, {follows.Column(f => f.IsActive)})
            ON CONFLICT (viewer_id, target_id) DO UPDATE
            SET version = excluded.version, changed_at = excluded.changed_at, is_active = excluded.is_active
            WHERE excluded.version > follows.version
            RETURNING viewer_id, target_id, is_active
        ), flipped AS (
            -- The rest of a statement still sees the table as it was before.
            SELECT * FROM stored WHERE is_active <> coalesce(
                (SELECT is_active FROM follows WHERE (viewer_id, target_id) = (stored.viewer_id, stored.target_id)), false)
        ), counted AS (
            UPDATE targets SET followers = followers + change
            FROM (SELECT target_id, sum(CASE WHEN is_active THEN 1 ELSE -1 END) AS change FROM flipped GROUP BY target_id) changes
            WHERE id = target_id
        )
        SELECT * FROM flipped
        """,
        cancellation);

    // An activity in a collection may arrive by another follow, which this transaction has not locked. Its entry stays for reads to judge.
    private Task TakeOutAsync(List<Flip> ended, CancellationToken cancellation) => ended.Count == 0 ? Task.CompletedTask : db.ExecuteAsync(
        $"""
        DELETE FROM entries e
        USING unnest({ended.Column(f => f.ViewerId)}, {ended.Column(f => f.TargetId)}) AS ended (viewer_id, target_id), activities a
        WHERE e.viewer_id = ended.viewer_id AND a.id = e.activity_id AND a.actor_id = ended.target_id AND cardinality(a.target_ids) = 1
        """,
        cancellation);

    /// <summary>Copies the targets' newest activities. If there are more than a feed keeps, its horizon moves up to say so.</summary>
    private async Task BringInAsync(List<Flip> begun, CancellationToken cancellation)
    {
        if (begun.Count == 0)
        {
            return;
        }

        var most = options.Value.MaxEntries;
        var viewers = begun.Select(f => f.ViewerId).Distinct().ToArray();
        await db.ExecuteAsync(
            $"""
            WITH earlier AS (
                SELECT viewer_id, created_at, activity_id, row_number() OVER (PARTITION BY viewer_id ORDER BY created_at DESC) AS place
                FROM unnest({begun.Column(f => f.ViewerId)}, {begun.Column(f => f.TargetId)}) AS begun (viewer_id, target_id), LATERAL (
                    SELECT created_at, activity_id FROM timelines
                    WHERE target_id = begun.target_id AND route <> {FanoutRoute.Merged} ORDER BY created_at DESC LIMIT {most + 1}
                ) newest
            ), copied AS (
                INSERT INTO entries (viewer_id, created_at, activity_id)
                SELECT viewer_id, created_at, activity_id FROM earlier WHERE place <= {most} ON CONFLICT DO NOTHING
            )
            INSERT INTO feeds (viewer_id, horizon)
            SELECT viewer_id, created_at FROM unnest({viewers}) AS viewer_id
            LEFT JOIN (SELECT * FROM earlier WHERE place = {most + 1}) first_left_out USING (viewer_id) ORDER BY viewer_id
            ON CONFLICT (viewer_id) DO UPDATE SET horizon = excluded.horizon
            WHERE excluded.horizon > coalesce(feeds.horizon, '-infinity')
            """,
            cancellation);
        await Trim.ViewersAsync(db, viewers, most, cancellation);
    }

    private sealed record Flip(long ViewerId, long TargetId, bool IsActive);
}
