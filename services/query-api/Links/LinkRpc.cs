using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Links;

internal sealed class LinkRpc(Caller caller, TopLinks topLinks, LinkPosts linkPosts) : LinkService.LinkServiceBase
{
    public override async Task<ListTopLinksResponse> ListTopLinks(ListTopLinksRequest request, ServerCallContext context)
    {
        request.Scope = ScopeOf(request.Viewer, request.Scope);
        return await topLinks.ListAsync(
            request, new(await caller.OptionalViewerAsync(request.Viewer, context.CancellationToken)), context.CancellationToken);
    }

    public override async Task<ListLinkPostsResponse> ListLinkPosts(ListLinkPostsRequest request, ServerCallContext context)
    {
        request.Scope = ScopeOf(request.Viewer, request.Scope);
        return await linkPosts.ListAsync(
            request, new(await caller.OptionalViewerAsync(request.Viewer, context.CancellationToken)), context.CancellationToken);
    }

    private static Scope ScopeOf(string viewer, Scope scope) => viewer == "" && scope == Scope.Unspecified ? Scope.Global : scope;
}
