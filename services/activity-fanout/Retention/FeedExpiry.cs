using Weir.ActivityFanout.Delivery;
using Weir.ActivityFanout.Saves;
using Weir.Shared.Ids;
using Weir.Shared.Retention;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Retention;

/// <summary>Deletes old posts, their entries, and tombstones. Saves, follows and collections never expire.</summary>
internal sealed class FeedExpiry(FanoutDb db) : IExpiry
{
    private const int ViewersPerStatement = 10;

    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var cutoff = purge.Request.Cutoff.ToUniversalTime();
        if (purge.Request.DryRun)
        {
            await CountTimelinesAndEntriesAsync(purge, cutoff, cancellation);
        }
        else
        {
            await purge.RepeatAsync("timelines", () => WithdrawPostsAsync(cutoff, cancellation));
            await PurgeEntriesAsync(purge, cutoff, cancellation);
        }

        // An old post stays, unshown, while a newer one points at it. A dry run has withdrawn nothing, so it also
        // counts the posts that are still shown.
        await purge.DeleteAsync(
            "activities",
            $"""
            created_at < {cutoff} AND (NOT is_shown OR {purge.Request.DryRun}) AND kind <> {ActivityKind.Save}
            AND NOT EXISTS (
                SELECT FROM activities newer WHERE newer.subject_id = activities.id AND newer.created_at >= {cutoff})
            """,
            cancellation);
        await PurgeAdditionsAsync(purge, cutoff, cancellation);

        // Arrivals go from the oldest position up, so that those which stay have no gaps.
        await purge.DeleteAsync(
            "arrivals",
            $"position < coalesce((SELECT min(position) FROM arrivals WHERE arrived_at >= {cutoff}), {long.MaxValue})",
            cancellation);
        await purge.DeleteAsync("follows", $"NOT is_active AND changed_at < {cutoff}", cancellation);

        // A target goes once it says nothing that a read or a late event could need.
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

    /// <summary>Deletes tombstones, looked-up cards that no entry needs, and entries whose card is gone.</summary>
    private static async Task PurgeAdditionsAsync(Purge purge, DateTimeOffset cutoff, CancellationToken cancellation)
    {
        await purge.DeleteAsync("additions", $"is_removed AND stored_at < {cutoff}", cancellation);
        await purge.DeleteAsync(
            "additions",
            $"""
            is_looked_up AND stored_at < {cutoff} AND NOT EXISTS (
                SELECT FROM additions entry
                WHERE entry.item_id = additions.id AND entry.kind = {AdditionKind.CollectionEntry})
            """,
            cancellation);
        await purge.DeleteAsync(
            "additions",
            $"""
            kind = {AdditionKind.CollectionEntry} AND stored_at < {cutoff}
            AND NOT EXISTS (SELECT FROM additions card WHERE card.id = additions.item_id AND NOT card.is_removed)
            """,
            cancellation);
    }

    /// <summary>In a dry run, <see cref="Purge.DeleteAsync"/> only counts.</summary>
    private static async Task CountTimelinesAndEntriesAsync(
        Purge purge, DateTimeOffset cutoff, CancellationToken cancellation)
    {
        FormattableString expired = $"""
            created_at < {cutoff}
            AND NOT EXISTS (SELECT FROM activities WHERE id = activity_id AND kind = {ActivityKind.Save})
            """;
        await purge.DeleteAsync("timelines", expired, cancellation);
        await purge.DeleteAsync("entries", expired, cancellation);
    }

    /// <summary>Takes one batch of old posts off their timelines, and returns how many there were.</summary>
    private Task<int> WithdrawPostsAsync(DateTimeOffset cutoff, CancellationToken cancellation) => db.ExecuteAsync(
        SqlText.PreferIndexes($"""
            WITH unshown AS (
                UPDATE activities SET is_shown = false WHERE id = ANY(ARRAY(
                    SELECT id FROM activities WHERE is_shown AND created_at < {cutoff} AND kind <> {ActivityKind.Save}
                    ORDER BY created_at LIMIT {Purge.BatchSize} FOR UPDATE SKIP LOCKED))
                RETURNING actor_id, created_at, id
            ), stopped AS (
                DELETE FROM fanout_jobs WHERE (target_id, created_at, activity_id) IN (SELECT * FROM unshown)
            )
            DELETE FROM timelines WHERE (target_id, created_at, activity_id) IN (SELECT * FROM unshown)
            """),
        cancellation);

    /// <summary>Goes through the viewers, because an index of entries by time would double a fan-out's cost.</summary>
    private async Task PurgeEntriesAsync(Purge purge, DateTimeOffset cutoff, CancellationToken cancellation)
    {
        AccountId? next = Feed.LowestViewerId;
        await purge.RepeatAsync("entries", async () =>
        {
            var deleted = 0;
            while (next is not null && deleted < Purge.BatchSize)
            {
                var batch = await ViewerBatch.ReadAsync(db, next.Value, ViewersPerStatement, cancellation);
                next = batch.Next;
                deleted += await db.ExecuteAsync(
                    SqlText.PreferIndexes($"""
                        DELETE FROM entries WHERE viewer_id = ANY({batch.Viewers}) AND created_at < {cutoff}
                        AND NOT EXISTS (SELECT FROM activities WHERE id = activity_id AND is_shown)
                        """),
                    cancellation);
            }

            return deleted;
        });
    }
}
