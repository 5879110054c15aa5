using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;

namespace Weir.QueryApi;

/// <summary>Deletes scratch rows, which live for minutes and so cannot wait for the janitor.</summary>
internal sealed class Sweeper(QueryDb db, TimeProvider clock) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await db.ExecuteAsync($"DELETE FROM share_changes WHERE created_at < now() - {ShareChange.Lifetime}", cancellation);
        await db.ExecuteAsync($"DELETE FROM page_snapshots WHERE created_at < {clock.GetUtcNow() - PageSnapshot.Lifetime}", cancellation);
        return false;
    }
}
