using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>Tells network-crawler who reads, which keeps their networks from becoming dormant.</summary>
internal sealed class ReaderReporter(RecentReaders readers, ViewerService.ViewerServiceClient crawler) : IWorker
{
    private const int ReadersPerCall = 1000;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var batch = readers.GetUnreported(ReadersPerCall);
        if (batch.Length > 0)
        {
            var request = new NoteReadersRequest { Viewers = { batch.ToFields() } };
            await crawler.NoteReadersAsync(request, cancellationToken: cancellation);
            readers.MarkReported(batch);
        }

        return batch.Length == ReadersPerCall;
    }
}
