using Weir.Shared.Hosting;

namespace Weir.DedupProxy.Linking;

/// <summary>
/// Refreshes <see cref="LinkedReaders"/>, so that it learns of accounts linked through another replica.
/// </summary>
internal sealed class LinkedReaderSync(LinkedReaders linked, ProxyDb db) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await linked.RefreshAsync(db, cancellation);
        return false;
    }
}
