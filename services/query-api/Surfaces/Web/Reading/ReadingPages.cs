using Microsoft.AspNetCore.Http.HttpResults;
using Weir.Internal.V1;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.Feeds;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Recommendations;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Reading;

/// <summary>Loads Following, For you and Saved, through the same rankings and exclusions as the API.</summary>
internal sealed class ReadingPages(
    PageContext page,
    ReadingMarks marks,
    FeedPages feeds,
    Recommender recommender,
    LinkQueries queries,
    TopLinks topLinks,
    CrawlProgress progress)
{
    private const int PageSize = 20;

    public async Task<IResult> FollowingAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var query = new FeedQuery { Kind = FeedKind.Following, Subject = page.Member, Viewer = page.Member };
        var feed = new ChosenFeed(query, page.Reader, ApplyMutes: true);
        var activities = await feeds.ReadAsync(feed, PageSize, page.PageToken, includeTotal: false, cancellation);
        await marks.LoadAsync();
        return new RazorComponentResult<FollowingPage>(
            new { Page = activities, Network = await progress.ReadAsync(page.Member, cancellation) });
    }

    public async Task<IResult> ForYouAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var items = await ListAsync("for_you", cancellation);
        var once = items.Items.DistinctBy(StoryOf).ToList();
        var bareLinks = once.Where(item => item.CreatorProfile is null).Select(item => item.Link).OfType<Link>();
        return new RazorComponentResult<RecommendedPage>(
            new { Items = once, items.NextPageToken, Stories = await FindSharersAsync(bareLinks, cancellation) });
    }

    public async Task<IResult> SavedAsync(HttpRequest request)
    {
        var items = await ListAsync("saved", request.HttpContext.RequestAborted);
        return new RazorComponentResult<RecommendedPage>(
            new { Items = items.Items.ToList(), items.NextPageToken, IsSavedList = true });
    }

    /// <summary>Returns a key that is the same for every post and link about one story.</summary>
    public static string StoryOf(Recommendation item) => item.Link is { } link
        ? Title.HeadlineKeyOf(link.Title, link.Site)?.ToString("x", provider: null) ?? link.CanonicalUrl
        : item.Item;

    private async Task<ListRecommendationsResponse> ListAsync(string profile, CancellationToken cancellation)
    {
        await marks.LoadAsync();
        var query = new ListRecommendationsRequest { Profile = profile, PageToken = page.PageToken };
        return await recommender.ListAsync(query, page.Reader, cancellation);
    }

    /// <summary>A link has no author, so it is shown with its sharers: those in the network, or else any.</summary>
    private async Task<Dictionary<string, Link>> FindSharersAsync(
        IEnumerable<Link> links, CancellationToken cancellation)
    {
        var missing = links.Select(link => LinkId.OfCanonicalUrl(link.CanonicalUrl)).ToHashSet();
        Dictionary<string, Link> found = [];
        foreach (var scope in new[] { Scope.Network, Scope.Global }.TakeWhile(_ => missing.Count > 0))
        {
            var request = new ListTopLinksRequest { Scope = scope, IncludeComments = true };
            var query = await queries.BuildAsync(request, page.Reader, cancellation) with
            {
                Since = DateTimeOffset.UnixEpoch,
                Candidates = missing.ToHashSet(),
            };
            foreach (var link in await topLinks.FirstPageAsync(query, missing.Count, cancellation))
            {
                found[link.CanonicalUrl] = link;
                missing.Remove(LinkId.OfCanonicalUrl(link.CanonicalUrl));
            }
        }

        return found;
    }
}
