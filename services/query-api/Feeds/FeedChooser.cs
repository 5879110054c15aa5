using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Feeds;

/// <summary>A feed that the caller may read.</summary>
/// <param name="Viewer">The DID whose exclusions apply, if any.</param>
internal sealed record ChosenFeed(FeedQuery Query, string? Viewer);

internal sealed class FeedChooser(Caller caller, DirectoryService.DirectoryServiceClient directory)
{
    public async Task<ChosenFeed> ChooseAsync(ListFeedRequest request, CancellationToken cancellation)
    {
        var viewer = await caller.OptionalViewerAsync(request.Viewer, cancellation);
        var kind = KindOf(request, hasViewer: viewer is not null);
        var query = new FeedQuery
        {
            Kind = kind,
            Subject = kind switch
            {
                FeedKind.Following => viewer ?? throw RpcErrors.Invalid("viewer", "A following feed needs one."),
                FeedKind.Actor => await DidOfAsync(Fields.HandleOrDid(request.Actor, "actor"), cancellation),
                FeedKind.Collection => Fields.Name(request.Collection, "collection"),
                _ => "",
            },
            UrlType = request.UrlType,
            Source = request.Source,
            IncludeReplies = request.IncludeReplies,
            IncludeAdult = request.IncludeAdult,
        };
        return new ChosenFeed(query, viewer);
    }

    /// <summary>A field that the kind has no use for is refused: ignored, it would look like a filter that had been applied.</summary>
    private static FeedKind KindOf(ListFeedRequest request, bool hasViewer)
    {
        var kind = Fields.Known(request.Kind, "kind") != FeedKind.Unspecified ? request.Kind
            : request.Actor != "" ? FeedKind.Actor
            : request.Collection != "" ? FeedKind.Collection
            : hasViewer ? FeedKind.Following
            : FeedKind.Global;
        var unused = request.Actor != "" && kind != FeedKind.Actor ? "actor"
            : request.Collection != "" && kind != FeedKind.Collection ? "collection"
            : null;
        return unused is null ? kind : throw RpcErrors.Invalid(unused, $"The {kind.ToString().ToLowerInvariant()} feed takes none.");
    }

    private async Task<string> DidOfAsync(string actor, CancellationToken cancellation) =>
        Syntax.IsDid(actor) ? actor : (await directory.ResolveActorAsync(new() { Actor = actor }, cancellationToken: cancellation)).Did;
}
