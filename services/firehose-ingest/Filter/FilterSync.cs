using Weir.Shared.Coordination;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Filter;

internal sealed class FilterSync(FilterMirror mirror, DidFilterStore store) : IWorker
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(200);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await mirror.RefreshAsync(store);
        return false;
    }
}
