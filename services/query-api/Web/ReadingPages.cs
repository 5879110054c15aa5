using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Feeds;
using Weir.QueryApi.Links;
using Weir.QueryApi.Recommendations;
using Weir.QueryApi.Viewers;
using Weir.QueryApi.Web.Pages;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Web;

/// <summary>The pages that a member reads, through the same rankings and exclusions as the API.</summary>
internal sealed class ReadingPages(
    Session session,
    Html html,
    ViewerStore viewers,
    TopLinks topLinks,
    LinkPosts linkPosts,
    FeedChooser chooser,
    FeedPages feeds,
    Recommender recommender,
    NetworkService.NetworkServiceClient networks,
    IngestService.IngestServiceClient ingest)
{
    private const int PageSize = 20;

    private static readonly TimeSpan ProgressPatience = TimeSpan.FromSeconds(1);

    public async Task<IResult> TopLinksAsync(HttpRequest request)
    {
        var (view, cancellation) = (LinkView.In(request.Query), request.HttpContext.RequestAborted);
        var progress = ProgressAsync(cancellation);
        var page = await topLinks.ListAsync(view.ToRequest(request.Query["page"]), session.Reader, cancellation);
        return await html.PageAsync<TopLinksPage>(new { View = view, Page = page, Network = await progress, IsSaved = await SavedAsync() });
    }

    /// <summary>What the first page would hold now, for the notice of new links.</summary>
    public async Task<IResult> LatestAsync(HttpRequest request) => Results.Json(
        (await topLinks.ListAsync(LinkView.In(request.Query).ToRequest(), session.Reader, request.HttpContext.RequestAborted))
            .Links.Select(link => link.CanonicalUrl));

    public async Task<IResult> LinkAsync(HttpRequest request)
    {
        var (view, cancellation) = (LinkView.In(request.Query), request.HttpContext.RequestAborted);
        var page = await linkPosts.ListAsync(
            new()
            {
                Url = $"{request.Query["url"]}",
                Scope = view.ToRequest().Scope,
                WindowHours = view.Hours,
                PageSize = PageSize,
                PageToken = $"{request.Query["page"]}",
            },
            session.Reader,
            cancellation);
        var reasons = await Task.WhenAll(page.Posts.Where(post => post.Sharer.Degree == Degree.Second)
            .Select(post => post.Sharer.Did).Distinct()
            .Select(did => networks.ExplainAccountAsync(
                new() { Viewer = session.Member, Actor = did, PageSize = 3 }, cancellationToken: cancellation).ResponseAsync));
        return await html.PageAsync<LinkPage>(
            new { View = view, Page = page, Why = reasons.ToDictionary(why => why.Account.Profile.Did), IsSaved = await SavedAsync() });
    }

    public async Task<IResult> FollowingAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var page = await feeds.ReadAsync(
            await chooser.ChooseAsync(new(), cancellation), PageSize, $"{request.Query["page"]}", withTotal: false, cancellation);
        return await html.PageAsync<FollowingPage>(
            new { Page = page, Network = await ProgressAsync(cancellation), IsSaved = await SavedAsync() });
    }

    public async Task<IResult> RecommendedAsync(HttpRequest request, string profile)
    {
        var page = await recommender.ListAsync(
            new() { Profile = profile, PageToken = $"{request.Query["page"]}" }, session.Reader, request.HttpContext.RequestAborted);
        return await html.PageAsync<RecommendedPage>(new { Page = page, IsSavedList = profile == "saved", IsSaved = await SavedAsync() });
    }

    private async Task<Func<string, bool>> SavedAsync()
    {
        var viewer = await viewers.EdgesAsync(NameId.Of(session.Member));
        return item => viewer.Saved.Contains(NameId.Of(item));
    }

    /// <summary>As much as can be told quickly. A page is worth showing without it.</summary>
    private async Task<Network> ProgressAsync(CancellationToken cancellation)
    {
        var network = new Network();
        var options = new CallOptions(deadline: DateTime.UtcNow + ProgressPatience, cancellationToken: cancellation);
        try
        {
            network = await networks.GetNetworkAsync(new() { Viewer = session.Member }, options);
            network.BackfillQueueDepth = (await ingest.GetIngestStatusAsync(new(), options)).BackfillQueueDepth;
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
        }

        return network;
    }
}
