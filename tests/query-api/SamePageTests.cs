using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

/// <summary>One page is one link, and two pages are two.</summary>
internal sealed class SamePageTests
{
    private const string Headline = "Harbour plan wins vote";

    private string _site = null!;

    private string Article => $"https://{_site}/2026/harbour-plan-wins-vote";

    [SetUp]
    public void Name() => _site = FreshSite();

    [Test]
    public async Task EveryPairOfTheSharedTableIsToldRightly()
    {
        var pairs = File.ReadLines(Repository.SharedData("links/same-page.tsv")).Skip(1).Select(line => line.Split('\t')).ToList();
        Assert.That(pairs, Has.Count.EqualTo(69));

        // Pages that differ are given one title too, so that their URLs must tell them apart.
        await DeliverAsync([.. pairs.SelectMany(pair => pair[1..3]).Select(url => Carded(url, Headline))]);

        using var all = Assert.EnterMultipleScope();
        foreach (var pair in pairs)
        {
            var isSame = await PageOfAsync(pair[1]) == await PageOfAsync(pair[2]);
            Assert.That(isSame ? "same" : "different", Is.EqualTo(pair[3]), $"{pair[1]} and {pair[2]}");
        }
    }

    [Test]
    public async Task UrlsWithOnePathAndOneTitleAreOnePageWhateverTheQueryInAnyOrder([Range(1, 4)] int seed)
    {
        PostCreated[] posts =
        [
            Carded(Article, Headline),
            Carded($"{Article}?zork=1", $"{Headline} | {_site}"),
            Carded($"{Article}?frob=abc&nitz=2", Headline),
            Carded($"{Article}?gift=abc&quux=9", Headline),
            Carded($"{Article}?part=2", "Readers answer the harbour plan"),
        ];
        new Random(seed).Shuffle(posts);
        foreach (var post in posts)
        {
            await DeliverAsync(post);
        }

        Assert.That(
            (await TopAsync(_site)).Select(link => (link.Url, link.Shares, link.GiftUrl)),
            Is.EqualTo(new[] { (Article, 4, $"{Article}?gift=abc&quux=9"), ($"{Article}?part=2", 1, "") }));
    }

    [TestCase("/view.php", Headline)]
    [TestCase("/search", Headline)]
    [TestCase("/2026/harbour-plan-wins-vote", "Search results")]
    [TestCase("/2026/harbour-plan-wins-vote", "Just a moment...")]
    public async Task AQueryStillCountsWhereThePathOrTheTitleIsGeneral(string path, string title)
    {
        await DeliverAsync(Carded($"https://{_site}{path}?k=1", title), Carded($"https://{_site}{path}?k=2", title));

        Assert.That(await TopAsync(_site), Has.Count.EqualTo(2));
    }

    [Test]
    public async Task AMergeByAFalseCardIsUndoneWhenTrueCardsOutvoteIt()
    {
        await DeliverAsync(Carded(Article, Headline), Carded($"{Article}?k=2", Headline));
        Assert.That(await TopAsync(_site), Has.Count.EqualTo(1));

        await DeliverAsync(Carded($"{Article}?k=2", "Ferry fares rise again"), Carded($"{Article}?k=2", "Ferry fares rise again"));

        Assert.That(
            (await TopAsync(_site)).Select(link => (link.Title, link.Shares)),
            Is.EqualTo(new[] { ("Ferry fares rise again", 3), (Headline, 1) }));
    }

    [Test]
    public async Task AGiftCodeThatReleaseOneKnewIsKeptAndOffered()
    {
        var url = $"https://www.nytimes.com/2026/01/02/{Fresh.Name()}-wins-vote.html";
        await DeliverAsync(Carded($"{url}?unlocked_article_code=1.a&smid=x", Headline), Carded(url, Headline));

        var link = (await LinkApi.ListLinkPostsAsync(new() { Url = url })).Link;
        Assert.That((link.Url, link.Shares, link.GiftUrl), Is.EqualTo((url, 2, $"{url}?unlocked_article_code=1.a")));
    }

    [Test]
    public async Task PunctuationFromTheSentenceIsNoPartOfTheLink()
    {
        string[] endings = ["", ".", ",", ")", "”", "\u200B", ").", "…", "\""];
        string[] hosts = [$"https://{_site}", $"https://{_site}’s", $"https://{_site},"];
        string[] wiki = [$"https://{_site}/wiki/Tide_(band)", $"https://{_site}/wiki/Tide_(band))."];
        await DeliverAsync(
            [.. endings.Select(ending => Article + ending).Concat(hosts).Concat(wiki).Select(url => Carded(url, null))]);

        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/2026/harbour-plan-wins-vote 9", "/ 3", "/wiki/Tide_(band) 2" }));
    }

    [Test]
    public async Task ABlueskyPostIsOneLinkByHandleAndByDid()
    {
        var author = World.Bluesky.CreateAccount();
        string[] urls = [.. new[] { author.Handle, author.Did }.Select(actor => $"https://bsky.app/profile/{actor}/post/3kaaaaaaaaa2a")];
        await DeliverAsync(Carded(urls[0], "A post"), Carded(urls[1], "A post"));

        await Eventually.That(() => PageOfAsync(urls[0]), Is.EqualTo(urls[1]));
    }

    [Test]
    public async Task ALinkThatWasHiddenUnderATaggedUrlHidesItsPage()
    {
        var viewer = Fresh.Did();
        await SignalAsync(SignalKind.Hide, viewer, $"{Article}?ref=rss");
        await DeliverAsync(Carded(Article, Headline));

        Assert.That(await TopAsync(_site), Has.Count.EqualTo(1));
        Assert.That(await TopAsync(_site, request => (request.Viewer, request.Scope) = (viewer, Scope.Global)), Is.Empty);
    }

    [Test]
    public async Task TheFalseMergesOfReleaseOneAreMendedAndItsTrueOnesKept()
    {
        string[] papers = [.. Enumerable.Range(10001, 3).Select(number => $"https://{_site}/doi/{number}")];
        var (wall, shortened, tagged) = ($"https://{_site}/help/turn-cookies-on", $"https://go.{_site}/Ab3dE", $"{Article}?ref=rss");
        await DeliverAsync(
        [
            .. papers.Select((url, index) => Carded(url, $"Seagrass meadows study number {index}")),
            Carded(wall, null), Carded(shortened, null), Carded(Article, Headline), Carded(tagged, Headline),
        ]);

        // These are the rows as release 1.0 left them.
        await Stores.QueryAsync<int>(
            $"""
            SELECT 1; SET search_path = query_api;
            SELECT pg_advisory_xact_lock(hashtextextended('query_apishares', 0));
            DELETE FROM post_cards WHERE link_id IN (SELECT id FROM links WHERE site LIKE '%{_site}');
            UPDATE links SET rules_version = 0, leads_to = NULL, merged_into = NULL, bare_id = NULL, is_fetched = true,
                preview_due_at = NULL WHERE site LIKE '%{_site}';
            UPDATE links SET title = 'Biscuits are needed', card_at = '-infinity' WHERE id = {IdOf(wall)};
            UPDATE links SET merged_into = {IdOf(wall)} WHERE url LIKE 'https://{_site}/doi/%';
            UPDATE links SET merged_into = {IdOf(Article)} WHERE id = {IdOf(shortened)};
            DELETE FROM shares WHERE link_id = {IdOf(wall)};
            UPDATE shares SET link_id = merged_into FROM links WHERE id = link_id AND merged_into IS NOT NULL AND site LIKE '%{_site}';
            RESET search_path
            """);
        Api.Get<Weir.Shared.Hosting.WorkSignal<LinkMender>>().Set();

        await Eventually.That(
            async () => (await TopAsync(_site)).Where(link => link.Url != wall).Select(link => (link.Title, link.Shares)).ToList(),
            Is.EquivalentTo(new[]
            {
                (Headline, 3), ("Seagrass meadows study number 0", 1), ("Seagrass meadows study number 1", 1),
                ("Seagrass meadows study number 2", 1),
            }));
        await Eventually.That(() => PageOfAsync(papers[0]), Is.EqualTo(papers[0]));

        static long IdOf(string url) => LinkId.Of(LinkIdentity.Of(url)!).Value;
    }

    private static PostCreated Carded(string url, string? title) => Post(Fresh.Did()) with { Links = [new(url, title)] };

    private static async Task<string> PageOfAsync(string url) =>
        (await LinkApi.ListLinkPostsAsync(new() { Url = url })).Link.CanonicalUrl;
}
