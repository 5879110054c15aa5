using Weir.ActivityFanout.Delivery;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Activities;

/// <summary>The one way that activities change: stores the rows, delivers them, and tells streams and other services.</summary>
internal sealed class ActivityWriter(FanoutDb db, Fanout fanout, TimeProvider clock)
{
    /// <summary>Call it last in the transaction, which from here on holds the one lock that all writers share.</summary>
    /// <param name="locked">The targets that the caller locked before it read the rows, every actor among them.</param>
    public async Task ApplyAsync(IReadOnlyList<ActivityChange> changes, LockedTargets locked, CancellationToken cancellation)
    {
        if (changes.Where(change => change.Before is not null).Column(change => change.Id) is [_, ..] replaced)
        {
            await db.ExecuteAsync($"DELETE FROM activities WHERE id = ANY({replaced})", cancellation);
        }

        await db.InsertAllAsync([.. changes.Select(change => change.After).OfType<ActivityRow>()], cancellation);
        if (changes.Where(change => change.IsNews).ToList() is [_, ..] news)
        {
            await fanout.ApplyAsync(news, locked, cancellation);
            await AnnounceAsync(news, cancellation);
        }
    }

    // The counter's row stays locked until the commit, so whoever sees a position sees all before it. A sequence would not give that.
    private async Task AnnounceAsync(List<ActivityChange> news, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow().AsStored();
        var last = await db.QueryAsync<long>(
            $"UPDATE last_position SET position = position + {news.Count} RETURNING position - {news.Count}", cancellation);
        var arrivals = new List<ArrivalRow>();
        foreach (var (index, change) in news.Index())
        {
            var position = last[0] + index + 1;
            db.Enqueue(change.ToEvent(position, now));
            arrivals.Add(new ArrivalRow(position, change.Id, now, change.Is?.TargetIds ?? [], change.Was?.TargetIds ?? []));
        }

        await db.InsertAllAsync(arrivals, cancellation);
    }
}
