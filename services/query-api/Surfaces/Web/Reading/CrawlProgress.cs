using Grpc.Core;
using Weir.Internal.V1;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Reading;

/// <summary>Reads how far a member's crawl and the backfill have got, as far as that can be told quickly.</summary>
internal sealed class CrawlProgress(
    NetworkService.NetworkServiceClient networks, IngestService.IngestServiceClient ingest)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(1);

    public async Task<Network> ReadAsync(string member, CancellationToken cancellation)
    {
        var network = new Network();
        var options = new CallOptions(deadline: DateTime.UtcNow + Timeout, cancellationToken: cancellation);
        try
        {
            network = await networks.GetNetworkAsync(new GetNetworkRequest { Viewer = member }, options);
            var status = await ingest.GetIngestStatusAsync(new GetIngestStatusRequest(), options);
            network.BackfillQueueDepth = status.BackfillQueueDepth;
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
            // A page is worth showing without its progress bar.
        }

        return network;
    }
}
