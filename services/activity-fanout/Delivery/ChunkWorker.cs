using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.Shared.Hosting;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// Writes one chunk of entries for the fan-out job that has the least left, so that a large job never holds up a small
/// one. It locks no target, because someone who follows meanwhile gets the activity from the timeline.
/// </summary>
internal sealed class ChunkWorker(FanoutDb db, FanoutMetrics metrics, IOptions<FeedOptions> options) : IWorker
{
    public Task<bool> StepAsync(CancellationToken cancellation) =>
        db.InTransactionAsync(transaction => WriteNextChunkAsync(transaction, cancellation), cancellation);

    private async Task<bool> WriteNextChunkAsync(Transaction transaction, CancellationToken cancellation)
    {
        var takeJob = SqlText.PreferIndexes(
            $"SELECT * FROM fanout_jobs ORDER BY remaining LIMIT 1 FOR UPDATE SKIP LOCKED");
        var jobs = await db.Set<FanoutJob>().FromSql(SqlText.Expand(takeJob)).AsNoTracking().ToListAsync(cancellation);
        if (jobs is not [var job])
        {
            return false;
        }

        using var timing = metrics.MeasureDuration();
        var size = options.Value.ChunkSize;
        var chunk = await WriteEntriesAsync(job, size, cancellation);
        metrics.CountEntries(Math.Min(chunk.Followers, size));

        FormattableString isThisFanout =
            $"(target_id, created_at, activity_id) = ({job.TargetId}, {job.CreatedAt}, {job.ActivityId})";
        if (chunk.Followers > size)
        {
            transaction.ExecuteAtCommit($"""
                UPDATE fanout_jobs SET next_viewer_id = {chunk.LastViewerId}, remaining = remaining - {size}
                WHERE {isThisFanout}
                """);
        }
        else
        {
            transaction.ExecuteAtCommit($"DELETE FROM fanout_jobs WHERE {isThisFanout}");
            transaction.ExecuteAtCommit($"UPDATE timelines SET route = {FanoutRoute.Written} WHERE {isThisFanout}");
        }

        return true;
    }

    private Task<Chunk> WriteEntriesAsync(FanoutJob job, int size, CancellationToken cancellation) =>
        db.QuerySingleAsync<Chunk>(
            $"""
            WITH chunk AS (
                SELECT viewer_id FROM follows
                WHERE target_id = {job.TargetId} AND is_active AND viewer_id >= {job.NextViewerId}
                ORDER BY viewer_id LIMIT {size + 1}
            ), written AS (
                INSERT INTO entries (viewer_id, created_at, activity_id)
                SELECT viewer_id, {job.CreatedAt}, {job.ActivityId} FROM chunk ORDER BY viewer_id LIMIT {size}
                ON CONFLICT DO NOTHING
            )
            SELECT count(*)::int AS followers, max(viewer_id) AS last_viewer_id FROM chunk
            """,
            cancellation);

    /// <summary>
    /// The followers that were read. One more is read than is written, and the next chunk starts there.
    /// </summary>
    private sealed record Chunk(int Followers, AccountId? LastViewerId);
}
