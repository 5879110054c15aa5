using System.Text.Json;
using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Records;
using Weir.Internal.V1;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Rpc;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Sources;

/// <summary>
/// Reads a page of a Bluesky list's or custom feed's posts for query-api, and publishes them like any others.
/// </summary>
internal sealed class SourceFeedRpc(
    XrpcClient xrpc,
    EventPublisher publisher,
    CitedAuthorStore citedAuthors,
    IOptions<BlueskyOptions> bluesky,
    TimeProvider clock) : SourceFeedService.SourceFeedServiceBase
{
    public override async Task<SourceFeedPage> ReadSourceFeed(ReadSourceFeedRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var cursor = request.Cursor == "" ? null : request.Cursor;
        var (items, nextCursor) = await FetchAsync(request, cursor, cancellation);

        var posts = items.SelectMany(item => item.Events).Where(PostRecords.ShouldPublish).ToList();
        await citedAuthors.AddAsync(posts.Select(post => post.Author), cancellation);
        await publisher.PublishAsync(posts, cancellation);
        return new SourceFeedPage { Posts = { items.Select(Describe) }, NextCursor = nextCursor ?? "" };
    }

    private static SourceFeedPost Describe(AuthorFeedItem item) => new()
    {
        Uri = item.Events[0].Uri,
        Author = item.Events[0].Author,
        PostedAt = item.PostedAt.ToUnixTimeMilliseconds(),
    };

    private static string OwnerOf(JsonElement item) =>
        item.Member("reason").Member("by").Text("did") ?? item.Member("post").Member("author").Text("did") ?? "";

    private async Task<(List<AuthorFeedItem> Items, string? NextCursor)> FetchAsync(
        ReadSourceFeedRequest request, string? cursor, CancellationToken cancellation)
    {
        var (method, parameter) = request.IsList
            ? ("app.bsky.feed.getListFeed", "list")
            : ("app.bsky.feed.getFeed", "feed");
        try
        {
            var page = await xrpc.AppViewAsync(
                method, [(parameter, request.Uri), ("limit", "100"), ("cursor", cursor)], cancellation);
            var reader = new PostViewReader(bluesky.Value.ImageCdn, forFeeds: false, clock.GetUtcNow());
            var items = page.RequiredItems("feed")
                .Where(item => Syntax.IsDid(OwnerOf(item)))
                .Select(item => reader.ReadFeedItem(item, OwnerOf(item)));
            return ([.. items.OfType<AuthorFeedItem>()], XrpcClient.NextCursor(page, cursor));
        }
        catch (XrpcException error)
        {
            throw RpcErrors.Of(StatusCode.FailedPrecondition, error.Message);
        }
    }
}
