using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>The calls about a member's network, which network-crawler holds.</summary>
internal sealed class NetworkRpc(
    Caller caller, NetworkService.NetworkServiceClient crawler, IngestService.IngestServiceClient ingest)
    : NetworkService.NetworkServiceBase
{
    private static readonly TimeSpan IngestTimeout = TimeSpan.FromSeconds(1);

    public override async Task<Network> GetNetwork(GetNetworkRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        var options = caller.PassOn(context.CancellationToken);
        var network = await crawler.GetNetworkAsync(request, options);
        try
        {
            var status = await ingest.GetIngestStatusAsync(
                new GetIngestStatusRequest(), options.WithDeadline(DateTime.UtcNow + IngestTimeout));
            network.BackfillQueueDepth = status.BackfillQueueDepth;
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
            // The network is worth returning without the depth of the backfill queue.
        }

        return network;
    }

    public override async Task<ListNetworkAccountsResponse> ListNetworkAccounts(
        ListNetworkAccountsRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await crawler.ListNetworkAccountsAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<ExplainAccountResponse> ExplainAccount(
        ExplainAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await crawler.ExplainAccountAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<Network> RefreshNetwork(RefreshNetworkRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await crawler.RefreshNetworkAsync(request, caller.PassOn(context.CancellationToken));
    }
}
