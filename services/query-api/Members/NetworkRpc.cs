using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Members;

internal sealed class NetworkRpc(Caller caller, NetworkService.NetworkServiceClient crawler, IngestService.IngestServiceClient ingest)
    : NetworkService.NetworkServiceBase
{
    private static readonly TimeSpan IngestPatience = TimeSpan.FromSeconds(1);

    public override async Task<Network> GetNetwork(GetNetworkRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);
        var network = await crawler.GetNetworkAsync(request, cancellationToken: context.CancellationToken);
        try
        {
            var status = await ingest.GetIngestStatusAsync(
                new(), deadline: DateTime.UtcNow + IngestPatience, cancellationToken: context.CancellationToken);
            network.BackfillQueueDepth = status.BackfillQueueDepth;
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
            // The network is worth telling without it.
        }

        return network;
    }

    public override async Task<ListNetworkAccountsResponse> ListNetworkAccounts(
        ListNetworkAccountsRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);
        return await crawler.ListNetworkAccountsAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<ExplainAccountResponse> ExplainAccount(ExplainAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);
        return await crawler.ExplainAccountAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<Network> RefreshNetwork(RefreshNetworkRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);
        return await crawler.RefreshNetworkAsync(request, cancellationToken: context.CancellationToken);
    }
}
