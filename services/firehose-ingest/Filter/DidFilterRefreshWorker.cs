using Weir.Shared.Coordination;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Filter;

/// <summary>Polls Redis to keep the <see cref="DidFilterCache"/> up to date.</summary>
internal sealed class DidFilterRefreshWorker(DidFilterCache cache, DidFilterStore store) : IWorker
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await cache.RefreshAsync(store);
        return false;
    }
}
