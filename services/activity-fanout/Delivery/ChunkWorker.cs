using Microsoft.Extensions.Options;
using Weir.Shared.Hosting;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// Writes one chunk of the stored fan-out that has the least left, so a large one never holds up a small one. It takes no target's
/// lock: someone who follows meanwhile copies the activity for themselves.
/// </summary>
internal sealed class ChunkWorker(FanoutDb db, FanoutMetrics metrics, IOptions<FeedOptions> options) : IWorker
{
    public Task<bool> StepAsync(CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var jobs = await db.QueryAsync<Job>(
                $"SELECT * FROM fanout_jobs ORDER BY remaining LIMIT 1 FOR UPDATE SKIP LOCKED", cancellation);
            if (jobs is [var job])
            {
                await AdvanceAsync(job, cancellation);
            }

            return jobs.Count > 0;
        },
        cancellation);

    private async Task AdvanceAsync(Job job, CancellationToken cancellation)
    {
        using var timing = metrics.Time();
        var size = options.Value.ChunkSize;
        var chunk = (await db.QueryAsync<Chunk>(
            $"""
            WITH chunk AS (
                SELECT viewer_id FROM follows WHERE target_id = {job.TargetId} AND is_active AND viewer_id >= {job.NextViewerId}
                ORDER BY viewer_id LIMIT {size + 1}
            ), written AS (
                INSERT INTO entries (viewer_id, created_at, activity_id)
                SELECT viewer_id, {job.CreatedAt}, {job.ActivityId} FROM chunk ORDER BY viewer_id LIMIT {size} ON CONFLICT DO NOTHING
            )
            SELECT count(*)::int AS followers, max(viewer_id) AS last_viewer_id FROM chunk
            """,
            cancellation))[0];
        metrics.Wrote(Math.Min(chunk.Followers, size));

        FormattableString advance = $"""
            UPDATE fanout_jobs SET next_viewer_id = {chunk.LastViewerId}, remaining = remaining - {size}
            WHERE (target_id, created_at, activity_id) = ({job.TargetId}, {job.CreatedAt}, {job.ActivityId})
            """;
        FormattableString finish = $"""
            WITH finished AS (
                DELETE FROM fanout_jobs WHERE (target_id, created_at, activity_id) = ({job.TargetId}, {job.CreatedAt}, {job.ActivityId})
            )
            UPDATE timelines SET route = {FanoutRoute.Written}
            WHERE (target_id, created_at, activity_id) = ({job.TargetId}, {job.CreatedAt}, {job.ActivityId})
            """;
        await db.ExecuteAsync(chunk.Followers > size ? advance : finish, cancellation);
    }

    private sealed record Job(long TargetId, DateTimeOffset CreatedAt, long ActivityId, long NextViewerId);

    /// <summary>It reads one follower more than it writes, who is where the next chunk starts.</summary>
    private sealed record Chunk(int Followers, long? LastViewerId);
}
