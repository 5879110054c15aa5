using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Replay;

/// <summary>Takes large groups of accounts off the AppView's queue, also while a replay is being read.</summary>
internal sealed class ReplayGatherer(ReplayQueue queue) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await queue.GatherAsync(cancellation);
        return false;
    }
}
