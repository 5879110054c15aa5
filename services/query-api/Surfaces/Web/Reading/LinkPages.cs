using Microsoft.AspNetCore.Http.HttpResults;
using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Reading;

/// <summary>Loads the front page and a link's own page, through the same rankings and exclusions as the API.</summary>
internal sealed class LinkPages(
    PageContext page,
    ReadingHabits habits,
    ReadingMarks marks,
    Subscriptions subscriptions,
    TopLinks topLinks,
    LinkPosts linkPosts,
    CrawlProgress progress,
    NetworkService.NetworkServiceClient networks)
{
    private const int NamedSources = 3;

    public async Task<IResult> TopLinksAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var loadingProgress = progress.ReadAsync(page.Member, cancellation);
        var habit = await habits.OfAsync(page.Member, cancellation);
        var view = LinkView.In(request.Query, habit);
        marks.LastVisitAt = await habits.NoteVisitAsync(view.AsHabit(habit), cancellation);
        return new RazorComponentResult<TopLinksPage>(new
        {
            View = view,
            Page = await ListAsync(view, page.PageToken, cancellation),
            Sources = await subscriptions.ListAsync(page.Member, cancellation),
            Network = await loadingProgress,
        });
    }

    /// <summary>Returns the links that the first page would hold now, for the script's notice of new links.</summary>
    public async Task<IResult> LatestAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var habit = await habits.OfAsync(page.Member, cancellation);
        marks.LastVisitAt = habit.LastVisitAt;

        // The compact view is the one that loads no comments.
        var view = LinkView.In(request.Query, habit) with { IsCompact = true };
        var links = await ListAsync(view, pageToken: "", cancellation);
        return Results.Json(links.Links.Select(link => link.CanonicalUrl));
    }

    public async Task<IResult> LinkAsync(HttpRequest request)
    {
        var cancellation = request.HttpContext.RequestAborted;
        var view = LinkView.In(request.Query, new ReadingHabit(page.Member));
        var query = new ListLinkPostsRequest
        {
            Url = request.Query["url"].ToString(),
            Scope = view.ToRequest().Scope,
            Source = view.Source,
            WindowHours = view.Hours,
            WholeStory = true,
            PageToken = page.PageToken,
        };
        var posts = await linkPosts.ListAsync(query, page.Reader, cancellation);
        var why = await ExplainSecondDegreeAsync(posts.Posts.Select(post => post.Sharer), cancellation);
        await marks.LoadAsync();
        return new RazorComponentResult<LinkPage>(new { View = view, Page = posts, Why = why });
    }

    private async Task<ListTopLinksResponse> ListAsync(LinkView view, string pageToken, CancellationToken cancellation)
    {
        await marks.LoadAsync();
        return await topLinks.ListAsync(view.ToRequest(pageToken), page.Reader, cancellation, IsWanted);

        bool IsWanted(CountedLink row) =>
            !(view.HidesOpened && row.AlsoAt.Append(row.Link).Any(link => marks.IsOpened(link.Id)))
            && (!view.IsOnlyNew || marks.IsNew(row.Sharers.FirstSharedAt));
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
}
