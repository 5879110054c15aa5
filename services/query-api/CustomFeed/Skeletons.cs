using System.Text.Json.Serialization;
using Weir.QueryApi.Links;
using Weir.QueryApi.Recommendations;
using Weir.Shared.Atproto;
using Weir.V1;

namespace Weir.QueryApi.CustomFeed;

internal sealed record Skeleton(List<SkeletonPost> Feed, string? Cursor);

/// <param name="FeedContext">The link that the post stands for. The app sends it back with interactions.</param>
internal sealed record SkeletonPost(string Post, RepostReason? Reason = null, string? FeedContext = null);

internal sealed record RepostReason(string Repost)
{
    [JsonPropertyName("$type")]
    public string Type { get; } = "app.bsky.feed.defs#skeletonReasonRepost";
}

/// <summary>The two feeds, from the same rankings as the API's.</summary>
internal sealed class Skeletons(FeedMembers members, TopLinks topLinks, RepresentativePosts representatives, Recommender recommender)
{
    public const string TopLinksKey = "top-links";
    public const string ForYouKey = "for-you";

    private const int MaxContextLength = 2000;
    private const int MaxPagesRead = 10;

    // The first letter of a cursor, so that a viewer who becomes a member halfway down stays in the list that they began.
    private const char Global = 'g';
    private const char Network = 'n';
    private const char Personal = 'p';

    public async Task<Skeleton> ReadAsync(string feedKey, string? viewer, int limit, string? cursor, CancellationToken cancellation)
    {
        var (list, token) = cursor switch
        {
            null or "" => (await ChooseAsync(feedKey, viewer, cancellation), ""),
            [(Global or Network or Personal) and var letter, _, ..] => (letter, cursor[1..]),
            _ => throw RefusalException.Invalid("The cursor is not one that this feed returned."),
        };

        // The AppView takes an empty page for the end, so a page of links that have no post is passed over.
        var reader = viewer is null ? Reader.Anonymous : new Reader(viewer);
        List<SkeletonPost> posts = [];
        for (var pages = 0; pages == 0 || (posts.Count == 0 && token != "" && pages < MaxPagesRead); pages++)
        {
            (posts, token) = list == Personal
                ? await ForYouAsync(reader, limit, token, cancellation)
                : await LinksAsync(reader, list == Global ? Scope.Global : Scope.Network, limit, token, cancellation);
        }

        return new(posts, token == "" ? null : $"{list}{token}");
    }

    private async Task<char> ChooseAsync(string feedKey, string? viewer, CancellationToken cancellation)
    {
        var state = viewer is null ? null : await members.StateAsync(viewer, cancellation);
        if (viewer is not null && state is null)
        {
            await members.OfferToJoinAsync(viewer, cancellation);
        }

        // A member whose first crawl has brought nothing yet would see an empty feed.
        var isBare = state == NetworkState.Crawling
            && (await topLinks.ListAsync(new() { PageSize = 1 }, new(viewer), cancellation)).Links.Count == 0;
        return state is null || isBare ? Global : feedKey == ForYouKey ? Personal : Network;
    }

    private async Task<(List<SkeletonPost>, string)> LinksAsync(
        Reader reader, Scope scope, int limit, string token, CancellationToken cancellation)
    {
        var page = await topLinks.ListAsync(new() { Scope = scope, PageSize = limit, PageToken = token }, reader, cancellation);
        var posts = (await representatives.OfAsync(page.Links, reader, cancellation)).DistinctBy(post => post.Uri)
            .Select(post => new SkeletonPost(
                post.Uri, post.RepostUri is null ? null : new(post.RepostUri), post.Link.Length <= MaxContextLength ? post.Link : null));
        return ([.. posts], page.NextPageToken);
    }

    private async Task<(List<SkeletonPost>, string)> ForYouAsync(Reader reader, int limit, string token, CancellationToken cancellation)
    {
        var page = await recommender.ListAsync(new() { PageSize = limit, PageToken = token }, reader, cancellation);
        return (
            [.. page.Items.Where(item => AtUri.Parse(item.Item) is { IsPost: true }).Select(item => new SkeletonPost(item.Item))],
            page.NextPageToken);
    }
}
