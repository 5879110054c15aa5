using Weir.FirehoseIngest.LookUps;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest.Replay;

/// <summary>
/// Holds back the look-ups that a replay causes. It goes from new to old, so it often meets a reposted post later, and
/// then knows whether the look-up is needed.
/// </summary>
internal sealed class ReplayLookUps(IngestDb db, LookUpQueue queue, TimeProvider clock)
{
    private const int BatchSize = 5000;

    /// <summary>The end of the replay releases them sooner.</summary>
    private static readonly TimeSpan LongestHold = TimeSpan.FromHours(2);

    private static FormattableString IsFromReplay => $"source = {(short)LookUpSource.AppViewForReplay}";

    public async Task StoreAsync(ReplayHarvest harvest, CancellationToken cancellation)
    {
        // An edit can give a link to a post that had none.
        harvest.Settled.ExceptWith(harvest.Promising);

        var now = clock.GetUtcNow();
        var held = await db.QueryAsync<LookUpId>(
            $"SELECT id FROM look_ups WHERE {IsFromReplay} AND due_at > {now}", cancellation);
        await db.ExecuteAsync(
            SqlText.PreferIndexes(
                $"""
                DELETE FROM look_ups
                WHERE id = ANY({held.FindAll(harvest.Settled.Contains)}) AND {IsFromReplay} AND NOT for_feeds;
                UPDATE look_ups SET due_at = {now} WHERE id = ANY({held.FindAll(harvest.Promising.Contains)})
                """),
            cancellation);

        var needed = harvest.Cited.Values
            .Where(lookUp => lookUp.ForFeeds || !harvest.Settled.Contains(lookUp.Id))
            .Select(lookUp => lookUp with
            {
                Source = LookUpSource.AppViewForReplay,
                DueAt = lookUp.ForFeeds || harvest.Promising.Contains(lookUp.Id) ? now : now + LongestHold,
            });
        foreach (var batch in needed.Chunk(BatchSize))
        {
            await queue.AddAsync(batch, cancellation);
        }
    }

    public Task ReleaseAllAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.ExecuteAsync(
            $"UPDATE look_ups SET due_at = {now} WHERE {IsFromReplay} AND due_at > {now}", cancellation);
    }
}
