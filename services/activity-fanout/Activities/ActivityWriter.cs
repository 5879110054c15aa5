using Weir.ActivityFanout.Delivery;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Activities;

/// <summary>
/// The one way that activities change. It stores the rows, delivers them to feeds, and tells streams and other
/// services.
/// </summary>
internal sealed class ActivityWriter(FanoutDb db, FanoutWriter fanout, TimeProvider clock)
{
    /// <summary>Call this last in a transaction, because it takes a lock that all writers share.</summary>
    /// <param name="locked">The targets that the caller locked before it read the rows, with every actor.</param>
    public async Task ApplyAsync(
        LockedTargets locked, IReadOnlyList<ActivityChange> changes, CancellationToken cancellation)
    {
        var replaced = changes.Where(change => change.Before is not null).Select(change => change.Id).ToList();
        if (replaced.Count > 0)
        {
            await db.ExecuteAsync($"DELETE FROM activities WHERE id = ANY({replaced})", cancellation);
        }

        await db.InsertAsync(changes.Select(change => change.After).OfType<ActivityRow>(), cancellation);

        var announced = changes.Where(change => change.NeedsAnnouncing).ToList();
        if (announced.Count > 0)
        {
            await fanout.ApplyAsync(locked, announced, cancellation);
            await AnnounceAsync(locked.Transaction, announced, cancellation);
        }
    }

    private async Task AnnounceAsync(
        Transaction transaction, List<ActivityChange> changes, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow().AsStored();

        // The counter's row stays locked until the commit, so a reader who sees a position also sees all before it.
        // A sequence would not guarantee that.
        var position = await db.QuerySingleAsync<long>(
            $"UPDATE last_position SET position = position + {changes.Count} RETURNING position - {changes.Count}",
            cancellation);
        var arrivals = new List<ArrivalRow>();
        foreach (var change in changes)
        {
            position++;
            transaction.Publish(change.ToEvent(position, now));
            arrivals.Add(new ArrivalRow(position, change.Id, now, change.TargetsAfter, change.TargetsBefore));
        }

        await db.InsertAsync(arrivals, cancellation);
    }
}
