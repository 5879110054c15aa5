using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>The calls for top links and for the posts behind one.</summary>
internal sealed class LinkRpc(Caller caller, TopLinks topLinks, LinkPosts linkPosts) : LinkService.LinkServiceBase
{
    public override async Task<ListTopLinksResponse> ListTopLinks(
        ListTopLinksRequest request, ServerCallContext context)
    {
        var viewer = await caller.OptionallyActForAsync(request.Viewer, context.CancellationToken);
        request.Scope = ScopeOf(request.Viewer, request.Scope);
        return await topLinks.ListAsync(request, new Reader(viewer), context.CancellationToken);
    }

    public override async Task<ListLinkPostsResponse> ListLinkPosts(
        ListLinkPostsRequest request, ServerCallContext context)
    {
        var viewer = await caller.OptionallyActForAsync(request.Viewer, context.CancellationToken);
        request.Scope = ScopeOf(request.Viewer, request.Scope);
        return await linkPosts.ListAsync(request, new Reader(viewer), context.CancellationToken);
    }

    /// <summary>
    /// A request that names neither a viewer nor a scope asks for the global list, even with a member's token.
    /// </summary>
    private static Scope ScopeOf(string viewer, Scope scope) =>
        viewer == "" && scope == Scope.Unspecified ? Scope.Global : scope;
}
