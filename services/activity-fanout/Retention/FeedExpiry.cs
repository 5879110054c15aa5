using Weir.ActivityFanout.Saves;
using Weir.Shared.Retention;
using Weir.V1;

namespace Weir.ActivityFanout.Retention;

/// <summary>Posts expire, with their entries, and so do tombstones. Saves and follows never do.</summary>
internal sealed class FeedExpiry(FanoutDb db) : IExpiry
{
    private const int ViewersAtOnce = 10;

    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var cutoff = purge.Request.Cutoff.ToUniversalTime();
        await (purge.Request.DryRun ? CountShownAsync(purge, cutoff, cancellation) : WithdrawShownAsync(purge, cutoff, cancellation));

        // An old post stays, unshown, for as long as a newer one points at it. A dry run has left the shown ones shown.
        await purge.DeleteAsync(
            "activities",
            $"""
            created_at < {cutoff} AND (NOT is_shown OR {purge.Request.DryRun}) AND kind <> {ActivityKind.Save}
            AND NOT EXISTS (SELECT FROM activities newer WHERE newer.subject_id = activities.id AND newer.created_at >= {cutoff})
            """,
            cancellation);
        await purge.DeleteAsync("additions", $"is_removed AND stored_at < {cutoff}", cancellation);
        await purge.DeleteAsync(
            "additions",
            $"""
            is_looked_up AND stored_at < {cutoff}
            AND NOT EXISTS (SELECT FROM additions entry WHERE entry.item_id = additions.id AND entry.kind = {AdditionKind.CollectionEntry})
            """,
            cancellation);
        await purge.DeleteAsync(
            "additions",
            $"""
            kind = {AdditionKind.CollectionEntry} AND stored_at < {cutoff}
            AND NOT EXISTS (SELECT FROM additions card WHERE card.id = additions.item_id AND NOT card.is_removed)
            """,
            cancellation);
        await purge.DeleteAsync(
            "arrivals",
            $"position < coalesce((SELECT min(position) FROM arrivals WHERE arrived_at >= {cutoff}), {long.MaxValue})",
            cancellation);
        await purge.DeleteAsync("follows", $"NOT is_active AND changed_at < {cutoff}", cancellation);
        await purge.DeleteAsync(
            "targets",
            $"""
            followers = 0 AND restrictions = 0
            AND (status_at IS NULL OR (status_at < {cutoff} AND (NOT is_hidden OR status_at = erased_until)))
            AND NOT EXISTS (SELECT FROM timelines WHERE target_id = targets.id)
            AND (erased_until IS NULL OR NOT EXISTS (SELECT FROM activities WHERE subject_actor_id = targets.id))
            """,
            cancellation);
    }

    private static async Task CountShownAsync(Purge purge, DateTimeOffset cutoff, CancellationToken cancellation)
    {
        FormattableString expired =
            $"created_at < {cutoff} AND NOT EXISTS (SELECT FROM activities WHERE id = activity_id AND kind = {ActivityKind.Save})";
        await purge.DeleteAsync("timelines", expired, cancellation);
        await purge.DeleteAsync("entries", expired, cancellation);
    }

    private async Task WithdrawShownAsync(Purge purge, DateTimeOffset cutoff, CancellationToken cancellation)
    {
        await purge.RepeatAsync("timelines", () => db.ExecuteAsync(
            $"""
            WITH unshown AS (
                UPDATE activities SET is_shown = false WHERE id = ANY(ARRAY(
                    SELECT id FROM activities WHERE is_shown AND created_at < {cutoff} AND kind <> {ActivityKind.Save}
                    ORDER BY created_at LIMIT {Purge.BatchSize} FOR UPDATE SKIP LOCKED))
                RETURNING actor_id, created_at, id
            ), stopped AS (
                DELETE FROM fanout_jobs WHERE (target_id, created_at, activity_id) IN (SELECT * FROM unshown)
            )
            DELETE FROM timelines WHERE (target_id, created_at, activity_id) IN (SELECT * FROM unshown)
            """,
            cancellation));

        // Entries have no index by time, which would double the cost of a fan-out, so they are reached through their viewers.
        long? next = long.MinValue;
        await purge.RepeatAsync("entries", async () =>
        {
            var deleted = 0;
            while (next is not null && deleted < Purge.BatchSize)
            {
                var viewers = await db.QueryAsync<long>(
                    $"SELECT viewer_id FROM feeds WHERE viewer_id >= {next} ORDER BY viewer_id LIMIT {ViewersAtOnce + 1}", cancellation);
                next = viewers.Count > ViewersAtOnce ? viewers[^1] : null;
                deleted += await db.ExecuteAsync(
                    $"""
                    DELETE FROM entries WHERE viewer_id = ANY({viewers.Take(ViewersAtOnce).ToArray()}) AND created_at < {cutoff}
                    AND NOT EXISTS (SELECT FROM activities WHERE id = activity_id AND is_shown)
                    """,
                    cancellation);
            }

            return deleted;
        });
    }
}
