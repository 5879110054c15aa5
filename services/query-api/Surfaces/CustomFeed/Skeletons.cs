using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Recommendations;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Atproto;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>
/// Makes the pages of the two custom feeds from the same rankings as the API's. A member gets their network's top
/// links or their recommendations, and anyone else gets the global list.
/// </summary>
internal sealed class Skeletons(
    JoinOnFirstUse joins, TopLinks topLinks, RepresentativePosts representatives, Recommender recommender)
{
    private const string TopLinksKey = "top-links";
    private const string ForYouKey = "for-you";
    private const int MaxContextLength = 2000;
    private const int MaxPagesRead = 10;

    /// <summary>
    /// The value is the first letter of a cursor, so that a visitor who becomes a member halfway down a feed stays in
    /// the list that they began.
    /// </summary>
    private enum ListKind
    {
        Global = 'g',
        Network = 'n',
        Personal = 'p',
    }

    /// <summary>The record keys under which the feeds are published.</summary>
    public static IReadOnlyList<string> FeedKeys { get; } = [TopLinksKey, ForYouKey];

    public async Task<Skeleton> ReadAsync(
        string feedKey, FeedVisitor visitor, int limit, string? cursor, CancellationToken cancellation)
    {
        var (list, pageToken) = string.IsNullOrEmpty(cursor)
            ? (await ChooseListAsync(feedKey, visitor, cancellation), "")
            : ParseCursor(cursor);

        // The AppView takes an empty page for the end, so a page of links that have no post is passed over.
        var page = await ReadPageAsync(list, visitor.Reader, limit, pageToken, cancellation);
        for (var pagesRead = 1; page.Posts.Count == 0 && page.NextToken != "" && pagesRead < MaxPagesRead; pagesRead++)
        {
            page = await ReadPageAsync(list, visitor.Reader, limit, page.NextToken, cancellation);
        }

        return new Skeleton(page.Posts, page.NextToken == "" ? null : $"{(char)list}{page.NextToken}");
    }

    private static (ListKind List, string PageToken) ParseCursor(string cursor)
    {
        var list = (ListKind)cursor[0];
        if (!Enum.IsDefined(list) || cursor.Length == 1)
        {
            throw XrpcErrorException.Invalid("The cursor is not one that this feed returned.");
        }

        return (list, cursor[1..]);
    }

    private static SkeletonPost ToSkeletonPost(RepresentativePost post) => new(
        post.Uri,
        Reason: post.RepostUri is null ? null : new RepostReason(post.RepostUri),
        FeedContext: post.Link.Length <= MaxContextLength ? post.Link : null);

    private async Task<ListKind> ChooseListAsync(string feedKey, FeedVisitor visitor, CancellationToken cancellation)
    {
        if (!visitor.IsMember)
        {
            if (visitor.Did is { } did)
            {
                await joins.TryJoinAsync(did, cancellation);
            }

            return ListKind.Global;
        }

        // A member whose first crawl has brought nothing yet would see an empty feed.
        if (visitor.Membership == NetworkState.Crawling)
        {
            var first = await topLinks.ListAsync(
                new ListTopLinksRequest { PageSize = 1 }, visitor.Reader, cancellation);
            if (first.Links.Count == 0)
            {
                return ListKind.Global;
            }
        }

        return feedKey == ForYouKey ? ListKind.Personal : ListKind.Network;
    }

    private async Task<Page> ReadPageAsync(
        ListKind list, Reader reader, int limit, string pageToken, CancellationToken cancellation)
    {
        if (list == ListKind.Personal)
        {
            var request = new ListRecommendationsRequest { PageSize = limit, PageToken = pageToken };
            var items = await recommender.ListAsync(request, reader, cancellation);
            var uris = items.Items.Select(item => item.Item).Where(item => AtUri.Parse(item) is { IsPost: true });
            return new Page([.. uris.Select(uri => new SkeletonPost(uri))], items.NextPageToken);
        }

        var ofNetwork = new ListTopLinksRequest
        {
            Scope = Scope.Network,
            Order = LinkOrder.Best,
            PageSize = limit,
            PageToken = pageToken,
        };
        var links = list == ListKind.Global
            ? await topLinks.ListForVisitorAsync(reader, limit, pageToken, cancellation)
            : await topLinks.ListAsync(ofNetwork, reader, cancellation);
        var posts = await representatives.ChooseAsync(links.Links, reader, cancellation);
        return new Page([.. posts.DistinctBy(post => post.Uri).Select(ToSkeletonPost)], links.NextPageToken);
    }

    private sealed record Page(List<SkeletonPost> Posts, string NextToken);
}
