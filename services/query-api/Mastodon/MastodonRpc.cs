using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Mastodon;

internal sealed class MastodonRpc(Caller caller, NetworkService.NetworkServiceClient crawler, MastodonService.MastodonServiceClient proxy)
    : MastodonService.MastodonServiceBase
{
    public override async Task<MastodonAccount> LinkMastodonAccount(LinkMastodonAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);

        // Only a member has a network, so this refuses anyone else.
        await crawler.GetNetworkAsync(new GetNetworkRequest { Viewer = request.Viewer }, cancellationToken: context.CancellationToken);
        return await proxy.LinkMastodonAccountAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<MastodonAccount> GetMastodonAccount(GetMastodonAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);
        return await proxy.GetMastodonAccountAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<Empty> UnlinkMastodonAccount(UnlinkMastodonAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ViewerAsync(request.Viewer, context.CancellationToken);
        return await proxy.UnlinkMastodonAccountAsync(request, cancellationToken: context.CancellationToken);
    }
}
