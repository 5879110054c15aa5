using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// Keeps the <see cref="CitedAuthorCache"/> and PostgreSQL in step. It saves the authors that
/// only this replica knows, and loads those that other replicas or an earlier run have saved.
/// </summary>
internal sealed class CitedAuthorSyncWorker(CitedAuthorCache cache, CitedAuthorStore store, TimeProvider clock)
    : IWorker
{
    /// <summary>
    /// A row can be dated before the last load and committed after it, so loads overlap by
    /// this much.
    /// </summary>
    private static readonly TimeSpan Overlap = TimeSpan.FromSeconds(10);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var unsaved = cache.GetUnsaved();
        await store.AddAsync(unsaved, cancellation);
        cache.MarkSaved(unsaved);

        var now = clock.GetUtcNow();
        await foreach (var did in store.ReadCitedAfter(cache.LoadedUpTo - Overlap).WithCancellation(cancellation))
        {
            cache.Add(did);
        }

        cache.LoadedUpTo = now;
        return false;
    }
}
