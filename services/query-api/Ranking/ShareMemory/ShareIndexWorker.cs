namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>Loads the <see cref="ShareIndex"/> at the start, and keeps it current between queries.</summary>
internal sealed class ShareIndexWorker(ShareIndex index) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await index.MaintainAsync(cancellation);
        return false;
    }
}
