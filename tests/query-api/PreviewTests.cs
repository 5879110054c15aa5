using System.Text;
using System.Text.Json;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Previews;
using Weir.Shared.Links;
using Weir.Simulator.Faults;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class PreviewTests
{
    private string _site = null!;

    private string Domain => $"{_site}.localhost";

    [SetUp]
    public void Name() => _site = Fresh.Name();

    [Test]
    public void RealPagesGiveTheirKnownPreviews()
    {
        var pages = JsonElement.Parse(File.ReadAllBytes(Repository.SharedData("links/expected.json"))).EnumerateArray().ToList();
        Assert.That(pages, Has.Count.EqualTo(19));
        using var all = Assert.EnterMultipleScope();
        foreach (var page in pages)
        {
            var (file, url) = (page.GetProperty("file").GetString()!, page.GetProperty("url").GetString()!);
            var read = PagePreview.Read(
                File.ReadAllBytes(Repository.SharedData($"links/{file}")), file == "pages/pikabu.html" ? "utf-8" : null, new Uri(url));
            var card = read.Card;
            foreach (var field in page.GetProperty("agree").EnumerateArray().Select(name => name.GetString()!))
            {
                var found = field switch { "title" => card.Title, "description" => card.Description, _ => card.ImageUrl };
                Assert.That(found, Is.EqualTo(page.GetProperty("fromTags").GetProperty(field).GetString()), $"{file} {field}");
            }
        }
    }

    [TestCase(
        """<title>T</title><meta name="twitter:title" content="W"></head><body><meta property="og:title" content="O &amp; G">""", "O & G")]
    [TestCase("""<title>T</title><meta property="og:title" content=" "><meta name="twitter:title" content="W">""", "W")]
    [TestCase("""<title>T</title><script type="application/ld+json">{"@graph":[{"name":"Site"},{"headline":"L"}]}</script>""", "L")]
    [TestCase(
        """<script>"<meta property='og:title' content='no'>"</script><svg><title>Icon</title></svg><title>A <b> &lt;</title>""", "A <b> <")]
    [TestCase("""<script type="application/ld+json">{broken</script><!-- <title>no</title> -->""", null)]
    public void OpenGraphComesBeforeTwitterTagsLinkedDataAndTheTitle(string html, string? title) =>
        Assert.That(PagePreview.Read(Encoding.UTF8.GetBytes(html), null, new("https://example.com")).Card.Title, Is.EqualTo(title));

    [TestCase("shift_jis", "Shift_JIS", "", "堰の話")]
    [TestCase("gb18030", null, "<meta charset=gb2312>", "堰的故事")]
    [TestCase("windows-1252", null, "", "Café “crème”")]
    [TestCase("windows-1252", "ISO-8859-1", "", "Café “crème”")]
    [TestCase("utf-8", "nonsense", "", "Café")]
    [TestCase("utf-8", "ISO-8859-1", "<meta charset=windows-1251>", "Café “crème” Море")]
    [TestCase("utf-16", "utf-8", "\uFEFF", "Café")]
    public void APageIsReadInAnyCharset(string encoding, string? header, string start, string title)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        Assert.That(
            PagePreview.Read(Encoding.GetEncoding(encoding).GetBytes($"{start}<title>{title}</title>"), header, new("https://example.com"))
                .Card.Title,
            Is.EqualTo(title));
    }

    [Test]
    public void RealPagesGiveTheirBylines()
    {
        var pages = JsonElement.Parse(File.ReadAllBytes(Repository.SharedData("links/expected.json"))).EnumerateArray().ToDictionary(
            page => Path.GetFileNameWithoutExtension(page.GetProperty("file").GetString()!),
            page => PagePreview.Read(
                File.ReadAllBytes(Repository.SharedData($"links/{page.GetProperty("file")}")),
                null,
                new Uri(page.GetProperty("url").GetString()!)));
        var guardian = pages["the-guardian"].Byline;
        string[] Without(Func<PagePreview, object?> field) => [.. pages.Where(page => field(page.Value) is null).Select(page => page.Key)];

        using (Assert.EnterMultipleScope())
        {
            Assert.That(
                Without(page => page.Byline.Author),
                Is.SubsetOf(["wsj", "github", "smitten-kitchen", "softwarefordays", "pikabu", "pikabu-1251"]));
            Assert.That(
                Without(page => page.Byline.PublishedAt),
                Is.SubsetOf(["substack", "github", "smitten-kitchen", "softwarefordays", "astier", "pikabu", "pikabu-1251"]));
            Assert.That(Without(page => page.Byline.SiteName), Is.SubsetOf(["substack", "smitten-kitchen", "softwarefordays", "astier"]));
            Assert.That(Without(page => page.Card.ImageUrl), Is.EqualTo(["astier"]), "Its only picture is of its author.");
            Assert.That(pages["npr"].Byline.Author, Is.EqualTo("Darian Woods, Sarah Gonzalez"));
            Assert.That(
                (guardian.Author, guardian.PublishedAt, guardian.SiteName),
                Is.EqualTo(("Olivia Solon", new DateTimeOffset(2017, 7, 3, 19, 17, 54, TimeSpan.Zero), "The Guardian")));
        }
    }

    [TestCase("""<img src="/logo.png"><img src="/a.png" width="1"><nav><img src="/b.png"></nav><img src="/c.png">""", "/c.png")]
    [TestCase("""<script type="application/ld+json">{"headline":"H","image":{"url":"/site-logo.png"}}</script>""", null)]
    [TestCase("""<img src="/x.png" alt="Gazette logo"><video poster="/poster.jpg"></video>""", "/poster.jpg")]
    [TestCase("""<link rel="icon" href="/big.png"><link rel="image_src" href="/picture.jpg">""", "/picture.jpg")]
    public void APageWithoutASharingImageGivesItsFirstPictureAndNeverALogo(string html, string? path) =>
        Assert.That(
            PagePreview.Read(Encoding.UTF8.GetBytes(html), null, new("https://example.com")).Card.ImageUrl,
            Is.EqualTo(path is null ? null : $"https://example.com{path}"));

    [Test]
    public async Task ALinkThatOneDistantAccountSharedIsFetchedOnlyOnceItIsShown()
    {
        await DeliverAsync(Post(Fresh.Did()) with { Links = [new(World.Web.Article("/distant", "Far away", site: _site))] });

        var isQueued = await Stores.QueryAsync<bool>(
            "SELECT is_fetched OR preview_due_at IS NOT NULL FROM query_api.links WHERE site = $1", Domain);
        Assert.That(isQueued, Is.EqualTo([false]));
        await Eventually.That(TitlesAsync, Is.EqualTo(["Far away"]));
    }

    [Test]
    public async Task ACardIsShownAtOnceAndCheckedAgainstItsPageAtTheSecondSharer()
    {
        var (carded, bare) =
            (World.Web.Article("/carded", "The real title", site: _site), World.Web.Article("/bare", "No card", site: _site));
        await DeliverAsync(Post(Fresh.Did(), carded));
        await DeliverAsync(Post(Fresh.Did()) with { Links = [new(bare)] });
        await Eventually.That(TitlesAsync, Is.EquivalentTo(new[] { "A title", "No card" }));
        Assert.That(World.Requests.Count("/carded"), Is.Zero);

        await DeliverAsync(Post(Fresh.Did(), carded));
        await Eventually.That(TitlesAsync, Is.EquivalentTo(new[] { "The real title", "No card" }));
        Assert.That(World.Requests.Matching("/carded").Single().Headers["User-Agent"], Does.StartWith("Weir/"));
    }

    [Test]
    public async Task AShortenedLinkMergesIntoItsTargetCountingEachSharerOnce()
    {
        var (people, target) = (Dids(3), World.Web.Article("/story", "Story", site: _site));
        var shortened = World.Web.Shorten(World.Web.Shorten(target, $"b.{_site}"), $"a.{_site}");
        await DeliverAsync(Post(people[0], target), Post(people[0], shortened), Post(people[1], shortened));
        await Eventually.That(() => CountsAsync(Domain), Is.EqualTo(new[] { "/story 2" }));

        await DeliverAsync(Post(people[2], shortened));
        Assert.That(await CountsAsync(Domain), Is.EqualTo(new[] { "/story 3" }));
        Assert.That((await LinkApi.ListLinkPostsAsync(new() { Url = shortened })).Posts, Has.Count.EqualTo(4));
    }

    [Test]
    public async Task AHiddenLinkStaysHiddenAfterItIsMerged()
    {
        var (viewer, shortened) = (Fresh.Did(), World.Web.Shorten(World.Web.Article("/story", "Story", site: _site), $"a.{_site}"));
        await SignalAsync(SignalKind.Hide, viewer, shortened);
        await DeliverAsync(Post(Fresh.Did(), shortened), Post(Fresh.Did(), shortened));
        await Eventually.That(() => CountsAsync(Domain), Is.EqualTo(new[] { "/story 2" }));

        Assert.That(await CountsAsync(Domain, request => (request.Viewer, request.Scope) = (viewer, Scope.Global)), Is.Empty);
    }

    [TestCase("https://a.example/2026/a-long-slug?ref=mail", "https://a.example/news/a-long-slug", true)]
    [TestCase("https://a.example/2026/a-long-slug", "https://a.example/", false)]
    [TestCase("https://a.example/2026/a-long-slug", "https://a.example/2026/another-long-slug", false)]
    [TestCase("https://a.example/2026/a-long-slug", "https://b.example/2026/a-long-slug", false)]
    [TestCase("https://a.example/2026/a-long-slug?page=2", "https://a.example/2026/a-long-slug", false)]
    [TestCase("https://a.example/kb.php?ref=4045", "https://a.example/kb.php", false)]
    public void ACanonicalTagIsTrustedOnlyWhereItCannotMergeDifferentPages(string page, string claimed, bool isTrusted) =>
        Assert.That(SamePage.ByCanonicalTag(LinkIdentity.Of(page)!, LinkIdentity.Of(claimed)!), Is.EqualTo(isTrusted));

    [TestCase("https://a.example/?p=7", "https://a.example/2026/story", true)]
    [TestCase("https://bit.ly/abc", "https://a.example/", true)]
    [TestCase("https://a.example/news/story", "https://a.example/", false)]
    [TestCase("https://a.example/news/story", "https://a.example/news", false)]
    [TestCase("https://a.example/news/story", "https://a.example/account/login?next=1", false)]
    [TestCase("https://bit.ly/abc", "https://consent.a.example/ask", false)]
    public void ARedirectToAWallOrAHomePageIsNotTheSamePage(string from, string to, bool isSame) =>
        Assert.That(SamePage.ByRedirect(LinkIdentity.Of(from)!, LinkIdentity.Of(to)!), Is.EqualTo(isSame));

    [Test]
    public async Task ATagFarIntoAPageIsFound()
    {
        var tag = """<meta property="og:title" content="Found">""";
        var deep = World.Web.Serve("/deep", Encoding.UTF8.GetBytes(string.Concat(Enumerable.Repeat("<div>", 140_000)) + tag), site: _site);

        Assert.That((await FetchAsync(deep)).Preview?.Card.Title, Is.EqualTo("Found"));
    }

    [TestCase(PageFetcher.MaxRedirects, "End")]
    [TestCase(PageFetcher.MaxRedirects + 1, null)]
    public async Task RedirectsAreFollowedUpToTheLimit(int hops, string? title)
    {
        var start = Enumerable.Range(0, hops).Aggregate(
            World.Web.Article("/end", "End", site: _site), (next, i) => World.Web.Redirect($"/hop{i}", next, site: _site));

        Assert.That((await FetchAsync(start)).Preview?.Card.Title, Is.EqualTo(title));
    }

    [Test]
    public async Task AFailureLeavesTheLinkRankedWithWhatIsKnown()
    {
        // The rig is offline, so the guard refuses this redirect before any name is looked up.
        string[] urls =
            [World.Web.Serve("/broken", Fault.ServerError, _site), World.Web.Redirect("/away", $"https://{FreshSite()}/page", site: _site)];
        await DeliverAsync(Post(Fresh.Did(), urls), Post(Fresh.Did(), urls));
        await Eventually.That(
            () => Stores.QueryAsync<long>(
                "SELECT count(*) FROM query_api.links WHERE site = $1 AND (is_fetched OR preview_failures > 0)", Domain),
            Is.EqualTo(new[] { 2 }));

        Assert.That(await CountsAsync(Domain), Is.EquivalentTo(new[] { "/broken 2", "/away 2" }));
        Assert.That(await TitlesAsync(), Is.All.EqualTo("A title"));
        Assert.That((await FetchAsync(World.Web.Serve("/silent", Fault.Hang, _site))).Outcome, Is.EqualTo(FetchOutcome.Failed));
    }

    private static Task<FetchResult> FetchAsync(string url) => Api.Get<PageFetcher>().FetchAsync(LinkIdentity.Of(url)!, default);

    private async Task<string[]> TitlesAsync() => [.. (await TopAsync(Domain)).Select(link => link.Title)];
}
