using System.Text;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

/// <summary>A page is believed only as far as it deserves, and a card only as far as its sharers agree.</summary>
internal sealed class WallTests
{
    private static readonly string[] Titles =
        ["Seagrass stores carbon for centuries", "Street trees cool summer nights", "Later school mornings cut absence"];

    private string _site = null!;

    private string Domain => $"{_site}.localhost";

    [SetUp]
    public void Name() => _site = Fresh.Name();

    [TestCase("/action/cookieAbsent", "Cookies are off", true)]
    [TestCase("/help/how-to-turn-on", "Biscuits are needed here", true)]
    [TestCase("/help/how-to-turn-on", "Biscuits are needed here", false)]
    public async Task PapersThatEndAtOneAddressStayApartWithTheirCards(string path, string wallTitle, bool haveCards)
    {
        var wall = World.Web.Article($"/{_site}{path}", wallTitle, site: _site);
        var papers = Titles.Select((title, index) => (Url: World.Web.Redirect($"/{_site}/1000{index}", wall, 302, _site), Title: title)).ToList();
        foreach (var (url, title) in papers)
        {
            await ShareAsync(url, haveCards ? title : null, sharers: 2);
        }

        Assert.That(await FetchedAsync(), Is.EquivalentTo(papers.Select(paper => (paper.Url, haveCards ? paper.Title : "", 2))));
    }

    [Test]
    public async Task ArticlesThatAllShowOneUnknownTitleDoNotTakeIt()
    {
        string[] urls = [.. Enumerable.Range(0, 3).Select(index => World.Web.Article($"/{_site}/1000{index}", "Hold your horses", site: _site))];
        await DeliverAsync([.. urls.Select(url => Post(Fresh.Did()) with { Links = [new(url)] })]);

        Assert.That(await FetchedAsync(), Is.EquivalentTo(urls.Select(url => (url, "", 1))));
    }

    [TestCase("Just a moment...")]
    [TestCase("Are you a robot?")]
    [TestCase("Log in")]
    [TestCase("Page not found | Gazette")]
    [TestCase("Kindly prove yourself worthy")]
    public async Task AWallDoesNotReplaceTheHeadlineThatSharersAgreeOn(string wallTitle)
    {
        var url = World.Web.Plain($"/{_site}/10001", wallTitle, _site);
        await ShareAsync(url, Titles[0], sharers: 2);

        Assert.That(await FetchedAsync(), Is.EqualTo(new[] { (url, Titles[0], 2) }));
    }

    [Test]
    public async Task ARealPageStillCorrectsARingsFalseCard()
    {
        var url = World.Web.Article($"/{_site}/10001", Titles[0], "Its summary", site: _site);
        await ShareAsync(url, "Mayor flees abroad with millions", sharers: 5);

        Assert.That(await FetchedAsync(), Is.EqualTo(new[] { (url, Titles[0], 5) }));
    }

    [TestCase(302, 200, false)]
    [TestCase(301, 402, false)]
    [TestCase(301, 200, true)]
    public async Task TheSamePathOnAnotherHostIsBelievedOnlyOfASiteThatMoved(int redirect, int answer, bool hasMoved)
    {
        var path = $"/{_site}/seagrass-stores-carbon";
        var elsewhere = $"http://new.x{Domain}:{World.Url.Port}{path}";
        var url = World.Web.Serve(
            path,
            context =>
            {
                var isOldHost = context.Request.Host.Host == Domain;
                context.Response.StatusCode = isOldHost ? redirect : answer;
                context.Response.Headers.Location = elsewhere;
                var page = $"""<meta property="og:type" content="article"><title>{Titles[0]}</title>""";
                return context.Response.Body.WriteAsync(Encoding.UTF8.GetBytes(page)).AsTask();
            },
            _site);
        await ShareAsync(url, Titles[0], sharers: 2);
        await FetchedAsync();

        Assert.That((await LinkApi.ListLinkPostsAsync(new() { Url = url })).Link.Url, Is.EqualTo(hasMoved ? elsewhere : url));
    }

    [Test]
    public async Task AMetaRefreshIsFollowed()
    {
        var article = World.Web.Article($"/{_site}/seagrass-stores-carbon", Titles[0], site: _site);
        var page = Encoding.UTF8.GetBytes($"""<meta http-equiv="Refresh" content="0; URL='{article}'">""");
        await ShareAsync(article, Titles[0], sharers: 1);
        await ShareAsync(World.Web.Serve($"/Ab3{_site[^6..]}", page, site: $"go.{_site}"), null, sharers: 1);

        Assert.That(await FetchedAsync(), Is.EqualTo(new[] { (article, Titles[0], 2) }));
    }

    [Test]
    public async Task WithoutAPageTheCardIsTheOneThatMostAttachedAndGoesWithItsPosts()
    {
        var (site, earlier) = (FreshSite(), DateTimeOffset.UtcNow.AddHours(-5));
        var url = $"https://{site}/a";
        var lie = Post(Fresh.Did()) with { Links = [new(url, "A lie")], CreatedAt = earlier };
        PostCreated[] honest = [.. Dids(5).Select(did => Post(did) with { Links = [new(url, "The truth")] })];
        await DeliverAsync(lie, Post(Fresh.Did()) with { Links = [new(url)] });
        await DeliverAsync(honest);
        Assert.That(await TitleAsync(), Is.EqualTo("The truth"));

        await DeliverAsync([.. honest.Select(Deletion)]);
        Assert.That(await TitleAsync(), Is.EqualTo("A lie"));

        await DeliverAsync(lie with { Revision = "", Origin = PostOrigin.Backfill, Labels = ["spam"] });
        Assert.That(await TitleAsync(), Is.Empty);

        async Task<string> TitleAsync() => (await TopAsync(site)).Single().Title;
    }

    [Test]
    public async Task AHiddenAccountsCardGivesWayToAnothers()
    {
        var (site, spammer) = (FreshSite(), Fresh.Did());
        await DeliverAsync(Post(spammer) with { Links = [new($"https://{site}/a", "Spam")] });
        await DeliverAsync(Post(Fresh.Did()) with { Links = [new($"https://{site}/a", "Honest")] });

        await DeliverAsync(new VisibilityChanged(spammer, Restrictions.Hidden, 1));

        Assert.That((await TopAsync(site)).Single().Title, Is.EqualTo("Honest"));
    }

    [Test]
    public async Task ALinkShowsItsPagesAuthorTimeAndSiteName()
    {
        var published = new DateTimeOffset(2026, 1, 2, 3, 4, 5, TimeSpan.Zero);
        await ShareAsync(World.Web.Article($"/{_site}/a", Titles[0], "", "The Gazette", _site, ("Imke Varrow", published)), null, 1);
        await FetchedAsync();

        var link = (await TopAsync(Domain)).Single();
        Assert.That((link.Author, link.PublishedAt.ToDateTimeOffset(), link.SiteName), Is.EqualTo(("Imke Varrow", published, "The Gazette")));
    }

    private static Task ShareAsync(string url, string? title, int sharers) =>
        DeliverAsync([.. Dids(sharers).Select(did => Post(did) with { Links = [new(url, title)] })]);

    /// <summary>Shows the test's links, waits until their pages have been fetched, and returns the links.</summary>
    private async Task<List<(string Url, string Title, int Shares)>> FetchedAsync()
    {
        await TopAsync(Domain);
        await Eventually.That(
            () => Stores.QueryAsync<long>(
                "SELECT count(*) FROM query_api.links WHERE site LIKE $1 AND preview_due_at IS NOT NULL", $"%{Domain}"),
            Is.EqualTo(new[] { 0 }));
        return [.. (await TopAsync(Domain)).Select(link => (link.Url, link.Title, link.Shares))];
    }
}
