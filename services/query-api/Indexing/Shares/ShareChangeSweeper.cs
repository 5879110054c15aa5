namespace Weir.QueryApi.Indexing.Shares;

/// <summary>
/// Deletes old rows of the change log. They live for minutes, and so cannot wait for the hourly purge.
/// </summary>
internal sealed class ShareChangeSweeper(QueryDb db) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await db.ExecuteAsync(
            $"DELETE FROM share_changes WHERE created_at < now() - {ShareChange.Lifetime}", cancellation);
        return false;
    }
}
