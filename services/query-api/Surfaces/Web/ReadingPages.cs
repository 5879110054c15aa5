using Grpc.Core;
using Microsoft.AspNetCore.Http.HttpResults;
using Weir.Internal.V1;
using Weir.QueryApi.Ranking.Feeds;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Recommendations;
using Weir.QueryApi.Ranking.Viewers;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>
/// Loads the data of the pages that a member reads, through the same rankings and exclusions as the API.
/// </summary>
internal sealed class ReadingPages(
    PageContext page,
    ViewerStore viewers,
    TopLinks topLinks,
    LinkPosts linkPosts,
    FeedPages feeds,
    Recommender recommender,
    NetworkService.NetworkServiceClient networks,
    IngestService.IngestServiceClient ingest)
{
    private const int PageSize = 20;
    private const int NamedSources = 3;

    private static readonly TimeSpan ProgressTimeout = TimeSpan.FromSeconds(1);

    public async Task<IResult> TopLinksAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var view = LinkView.In(request.Query);
        var loadingProgress = ReadProgressAsync(cancellation);
        var links = await topLinks.ListAsync(view.ToRequest(PageTokenIn(request)), page.Reader, cancellation);
        return new RazorComponentResult<TopLinksPage>(
            new { View = view, Page = links, Network = await loadingProgress, IsSaved = await IsSavedAsync() });
    }

    /// <summary>Returns the links that the first page would hold now, for the script's notice of new links.</summary>
    public async Task<IResult> LatestAsync(HttpRequest request)
    {
        var view = LinkView.In(request.Query);
        var links = await topLinks.ListAsync(view.ToRequest(), page.Reader, request.HttpContext.RequestAborted);
        return Results.Json(links.Links.Select(link => link.CanonicalUrl));
    }

    public async Task<IResult> LinkAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var view = LinkView.In(request.Query);
        var query = new ListLinkPostsRequest
        {
            Url = request.Query["url"].ToString(),
            Scope = view.ToRequest().Scope,
            WindowHours = view.Hours,
            WholeStory = true,
            PageSize = PageSize,
            PageToken = PageTokenIn(request),
        };
        var posts = await linkPosts.ListAsync(query, page.Reader, cancellation);
        var why = await ExplainSecondDegreeAsync(posts.Posts.Select(post => post.Sharer), cancellation);
        return new RazorComponentResult<LinkPage>(
            new { View = view, Page = posts, Why = why, IsSaved = await IsSavedAsync() });
    }

    public async Task<IResult> FollowingAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var query = new FeedQuery { Kind = FeedKind.Following, Subject = page.Member, Viewer = page.Member };
        var activities = await feeds.ReadAsync(
            new ChosenFeed(query, page.Reader), PageSize, PageTokenIn(request), includeTotal: false, cancellation);
        return new RazorComponentResult<FollowingPage>(
            new { Page = activities, Network = await ReadProgressAsync(cancellation), IsSaved = await IsSavedAsync() });
    }

    public Task<IResult> ForYouAsync(HttpRequest request) => RecommendedAsync(request, "for_you");

    public Task<IResult> SavedAsync(HttpRequest request) => RecommendedAsync(request, "saved");

    private static string PageTokenIn(HttpRequest request) => request.Query["page"].ToString();

    private async Task<IResult> RecommendedAsync(HttpRequest request, string profile)
    {
        var query = new ListRecommendationsRequest { Profile = profile, PageToken = PageTokenIn(request) };
        var items = await recommender.ListAsync(query, page.Reader, request.HttpContext.RequestAborted);
        return new RazorComponentResult<RecommendedPage>(
            new { Page = items, IsSavedList = profile == "saved", IsSaved = await IsSavedAsync() });
    }

    /// <summary>Finds out, for each second-degree sharer by DID, which of the member's follows follow them.</summary>
    private async Task<Dictionary<string, ExplainAccountResponse>> ExplainSecondDegreeAsync(
        IEnumerable<Sharer> sharers, CancellationToken cancellation)
    {
        var requests = sharers
            .Where(sharer => sharer.Degree == Degree.Second)
            .DistinctBy(sharer => sharer.Did)
            .Select(sharer => new ExplainAccountRequest
            {
                Viewer = page.Member,
                Actor = sharer.Did,
                PageSize = NamedSources,
            });
        var answers = await Task.WhenAll(
            requests.Select(
                request => networks.ExplainAccountAsync(request, cancellationToken: cancellation).ResponseAsync));
        return answers.ToDictionary(answer => answer.Account.Profile.Did);
    }

    /// <summary>Returns a test of whether the member has saved an item, for the cards' Save buttons.</summary>
    private async Task<Func<string, bool>> IsSavedAsync()
    {
        var viewer = await viewers.GetCachedAsync(AccountId.Of(page.Member));
        return item => viewer.Saved.Contains(ItemId.Of(item));
    }

    /// <summary>
    /// Reads how far the member's crawl and the backfill have got, as far as that can be told quickly.
    /// </summary>
    private async Task<Network> ReadProgressAsync(CancellationToken cancellation)
    {
        var network = new Network();
        var options = new CallOptions(deadline: DateTime.UtcNow + ProgressTimeout, cancellationToken: cancellation);
        try
        {
            network = await networks.GetNetworkAsync(new GetNetworkRequest { Viewer = page.Member }, options);
            var status = await ingest.GetIngestStatusAsync(new GetIngestStatusRequest(), options);
            network.BackfillQueueDepth = status.BackfillQueueDepth;
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
            // A page is worth showing without its progress bar.
        }

        return network;
    }
}
