using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Status;

/// <summary>
/// Periodically refreshes what the <see cref="StatusReporter"/> has cached from PostgreSQL.
/// </summary>
internal sealed class StatusRefreshWorker(StatusReporter reporter, IngestDb db) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await reporter.RefreshAsync(db, cancellation);
        return false;
    }
}
