using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Ranking.Feeds;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>Works out which feed a request asks for, and checks that the caller may read it.</summary>
internal sealed class FeedChooser(Caller caller, DirectoryService.DirectoryServiceClient directory)
{
    public async Task<ChosenFeed> ChooseAsync(ListFeedRequest request, CancellationToken cancellation)
    {
        var viewer = await caller.OptionallyActForAsync(request.Viewer, cancellation);
        var kind = KindOf(request, hasViewer: viewer is not null);
        RefuseIfUnused(request.Actor, "actor", FeedKind.Actor, kind);
        RefuseIfUnused(request.Collection, "collection", FeedKind.Collection, kind);

        var query = new FeedQuery
        {
            Kind = kind,
            Subject = kind switch
            {
                FeedKind.Following => viewer ?? throw RpcErrors.Invalid("viewer", "A following feed needs one."),
                FeedKind.Actor => await directory.DidOfAsync(Fields.HandleOrDid(request.Actor, "actor"), cancellation),
                FeedKind.Collection => Fields.Name(request.Collection, "collection"),
                _ => "",
            },
            UrlType = request.UrlType,
            Source = request.Source,
            IncludeReplies = request.IncludeReplies,
            IncludeAdult = request.IncludeAdult,
            Viewer = viewer ?? "",
        };
        return new ChosenFeed(query, new Reader(viewer), request.ApplyMutes);
    }

    private static FeedKind KindOf(ListFeedRequest request, bool hasViewer) => request switch
    {
        { Kind: not FeedKind.Unspecified } => Fields.Known(request.Kind, "kind"),
        { Actor: not "" } => FeedKind.Actor,
        { Collection: not "" } => FeedKind.Collection,
        _ => hasViewer ? FeedKind.Following : FeedKind.Global,
    };

    /// <summary>
    /// If a field that the kind has no use for were ignored, it would look like a filter that was applied.
    /// </summary>
    private static void RefuseIfUnused(string value, string field, FeedKind usedBy, FeedKind kind)
    {
        if (value != "" && kind != usedBy)
        {
            throw RpcErrors.Invalid(field, $"The {kind.ToString().ToLowerInvariant()} feed takes none.");
        }
    }
}
