using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Imports.Sources;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>The calls that add, list and remove a member's lists, starter packs and custom feeds.</summary>
internal sealed class SourceRpc(
    Caller caller, SourceFinder finder, Subscriptions subscriptions, DirectoryService.DirectoryServiceClient directory)
    : SourceService.SourceServiceBase
{
    public override async Task<Source> AddSource(AddSourceRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var member = await MemberOfAsync(request.Viewer, cancellation);
        if (member != Subscription.Operator && await directory.MembershipOfAsync(member, cancellation) is null)
        {
            throw RpcErrors.NotFound($"{member} is not a member.");
        }

        return await subscriptions.AddAsync(member, await finder.FindAsync(request.Url, cancellation), cancellation);
    }

    public override async Task<ListSourcesResponse> ListSources(ListSourcesRequest request, ServerCallContext context)
    {
        var member = await MemberOfAsync(request.Viewer, context.CancellationToken);
        return new ListSourcesResponse
        {
            Sources = { await subscriptions.ListAsync(member, context.CancellationToken) },
        };
    }

    public override async Task<Empty> RemoveSource(RemoveSourceRequest request, ServerCallContext context)
    {
        var member = await MemberOfAsync(request.Viewer, context.CancellationToken);
        await subscriptions.RemoveAsync(member, SourceId.Parse(request.Id), context.CancellationToken);
        return new Empty();
    }

    private async Task<string> MemberOfAsync(string viewer, CancellationToken cancellation) =>
        await caller.OptionallyActForAsync(viewer, cancellation) ?? Subscription.Operator;
}
