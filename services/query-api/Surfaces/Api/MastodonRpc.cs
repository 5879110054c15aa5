using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>The calls that link a member's Mastodon account. dedup-proxy holds the link.</summary>
internal sealed class MastodonRpc(
    Caller caller, NetworkService.NetworkServiceClient crawler, MastodonService.MastodonServiceClient proxy)
    : MastodonService.MastodonServiceBase
{
    public override async Task<MastodonAccount> LinkMastodonAccount(
        LinkMastodonAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        var options = caller.PassOn(context.CancellationToken);

        // Only a member has a network, so this refuses anyone else.
        await crawler.GetNetworkAsync(new GetNetworkRequest { Viewer = request.Viewer }, options);
        return await proxy.LinkMastodonAccountAsync(request, options);
    }

    public override async Task<MastodonAccount> GetMastodonAccount(
        GetMastodonAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await proxy.GetMastodonAccountAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<Empty> UnlinkMastodonAccount(
        UnlinkMastodonAccountRequest request, ServerCallContext context)
    {
        request.Viewer = await caller.ActForAsync(request.Viewer, context.CancellationToken);
        return await proxy.UnlinkMastodonAccountAsync(request, caller.PassOn(context.CancellationToken));
    }
}
