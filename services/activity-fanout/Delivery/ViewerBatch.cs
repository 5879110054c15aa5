using Microsoft.EntityFrameworkCore;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Delivery;

/// <summary>One step of a walk through all viewers that have a feed.</summary>
/// <param name="Next">Where the next step starts, or null after the last one.</param>
internal sealed record ViewerBatch(List<AccountId> Viewers, AccountId? Next)
{
    public static async Task<ViewerBatch> ReadAsync(
        FanoutDb db, AccountId from, int size, CancellationToken cancellation)
    {
        var viewers = await db.Set<Feed>()
            .Select(feed => feed.ViewerId)
            .Where(viewer => viewer.CompareTo(from) >= 0)
            .OrderBy(viewer => viewer)
            .Take(size + 1)
            .ToListAsync(cancellation);
        return viewers.Count > size ? new ViewerBatch(viewers[..size], viewers[size]) : new ViewerBatch(viewers, null);
    }
}
