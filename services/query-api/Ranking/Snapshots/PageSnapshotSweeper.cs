namespace Weir.QueryApi.Ranking.Snapshots;

/// <summary>Deletes the snapshots whose page tokens have expired.</summary>
internal sealed class PageSnapshotSweeper(QueryDb db, TimeProvider clock) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var cutoff = clock.GetUtcNow() - PageSnapshot.Lifetime;
        await db.PageSnapshots.Where(snapshot => snapshot.CreatedAt < cutoff).ExecuteDeleteAsync(cancellation);
        return false;
    }
}
