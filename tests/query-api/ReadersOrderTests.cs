using Microsoft.Extensions.DependencyInjection;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Simulator.Bluesky;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class ReadersOrderTests
{
    private string _site = null!;
    private string _viewer = null!;
    private string[] _follows = null!;

    [SetUp]
    public async Task Follow()
    {
        (_site, _viewer, _follows) = (FreshSite(), Fresh.Did(), Dids(14));
        await RelateAsync(RelationshipKind.Follows, _viewer, _follows);
    }

    [Test]
    public async Task AFollowedBotGetsAFewLinksOfAPageInBothOrders([Values(LinkOrder.Best, LinkOrder.NewestStories)] LinkOrder order)
    {
        var bot = _follows[0];
        await DeliverAsync([.. Enumerable.Range(0, 104).Select(number => Post(_follows[1 + (number % 13)], Url($"person/{number}")))]);
        await DeliverAsync([.. Enumerable.Range(0, 1200).Select(number => Post(bot, Url($"bot/{number}")))]);

        var page = await PageAsync(order, size: 100);

        Assert.That(page.Links, Has.Count.EqualTo(100));
        Assert.That(page.Links.Count(link => link.Sharers[0].Did == bot), Is.EqualTo(order == LinkOrder.Best ? 0 : 10));
    }

    [Test]
    public async Task PagingReachesEveryLinkOnceAndNoPageHasThreeOfOneSoleSharer([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        var posts = Enumerable.Range(0, 90).Select(_ => Post(_follows[random.Next(random.Next(1, 14))], Url($"{random.Next(70)}"))).ToList();
        await DeliverAsync(posts);

        List<string> seen = [];
        for (var page = await PageAsync(); ; page = await PageAsync(token: page.NextPageToken))
        {
            seen.AddRange(page.Links.Select(link => link.Url));
            Assert.That(page.Links.Where(link => link.Shares == 1).CountBy(link => link.Sharers[0].Did).Select(sharer => sharer.Value), Is.All.AtMost(2));
            if (page.NextPageToken == "")
            {
                break;
            }
        }

        Assert.That(seen, Is.EquivalentTo(posts.Select(post => post.Links[0].Url).Distinct()));
    }

    [Test]
    public async Task ARingBehindTwoFollowsLosesToAStoryAndSetsOffNoAlert()
    {
        var (member, follows, ring) = (World.Bluesky.CreateAccount(), World.Bluesky.CreateAccounts(10), World.Bluesky.CreateAccounts(40));
        Array.ForEach(follows, follow => member.Follow(follow));
        Array.ForEach(ring, account => Array.ForEach(follows[..2], follow => follow.Follow(account)));
        _viewer = (await AddMemberAsync(member)).Did;
        PostCreated[] offers = [.. Enumerable.Range(0, 5).Select(number => Post(ring[0].Did, Url($"offer/{number}")))];
        await DeliverAsync([.. offers, .. offers.SelectMany(offer => ring[1..].Select(account => Repost(account.Did, offer)))]);
        await DeliverAsync([.. follows[2..].Select(follow => Post(follow.Did, Url("story")))]);

        var (best, plain) = ((await PageAsync()).Links, (await PageAsync(LinkOrder.Unspecified)).Links);

        Assert.That((best[0].Url, best[0].ReaderScore, plain[^1].Url), Is.EqualTo((Url("story"), 8, Url("story"))));
        Assert.That((best[1].NetworkScore, best[1].ReaderScore), Is.EqualTo((12, 1.7143)));
        Assert.That(best[1].Reasons, Has.Some.Contains("40 of its sharers come through only 2 of your follows"));

        await using var scope = Api.Get<IServiceScopeFactory>().CreateAsyncScope();
        await scope.ServiceProvider.GetRequiredService<FeedSettings>().AddRuleAsync(_viewer, 2, "", "", default);
        var alerts = await scope.ServiceProvider.GetRequiredService<AtomEntries>().AlertsAsync(_viewer, default);
        Assert.That(alerts.Select(alert => alert.Url), Is.EqualTo(new[] { Url("story") }));
    }

    [TestCase(300, 1)]
    [TestCase(100_000, 0.02f)]
    public void AFollowWhoFollowsEveryoneVouchesForLittle(int follows, float trust)
    {
        var network = new Internal.V1.ViewerNetwork
        {
            SecondDegree = { 7 },
            SourceCounts = { 1 },
            Sources = { 3 },
            SourceFollowCounts = { follows },
            PathCounts = { 1 },
            Paths = { 0 },
        };

        Assert.That(new Ranking.Viewers.SecondDegree(network).TrustAt(0), Is.EqualTo(trust).Within(0.0001));
    }

    [Test]
    public async Task WhatIsNotNewsSinksAndSaysWhy()
    {
        var (home, donate, petition, profile) = ($"https://{_site}/", Url("donate"), Url("petition"), Url("@wren"));
        var yesterday = DateTimeOffset.UtcNow.AddHours(-25);
        await DeliverAsync([.. _follows[..10].Select((did, number) => Post(did, Url($"story/{number}"), home, donate))]);
        await DeliverAsync([.. _follows[..9].SelectMany(did => new[] { Post(did, petition), Post(did, petition) with { CreatedAt = yesterday } })]);
        await DeliverAsync([.. _follows[..8].Select(did => Post(did, profile))]);

        var links = (await PageAsync()).Links;

        Assert.That(links.Take(10).Select(link => link.Url), Is.All.Contains("/story/"));
        Assert.That(
            links.Skip(10).Select(link => (link.Url, link.Reasons[^1].Split(": ")[^1])),
            Is.EquivalentTo(new[]
            {
                (home, "it is a home page"), (donate, "it only ever stands beside other links"),
                (petition, "the same accounts post it day after day"), (profile, "it is a profile"),
            }));
    }

    [Test]
    public async Task AStoryOnItsCardIsNoFooterWhateverStandsBesideIt()
    {
        await DeliverAsync([.. _follows[..5].Select(did => Post(did) with { Links = [new(Url("story"), "A story"), new(Url($"me/{did}"))] })]);

        Assert.That((await PageAsync()).Links[0].ReaderScore, Is.EqualTo(5));
    }

    [Test]
    public async Task AWireStoryIsOneRowAndHidingItHidesAllOfIt()
    {
        var headline = $"Harbour plan wins vote in {_site[..8]}";
        var wire = Enumerable.Range(0, 6).Select(number => new PostLink($"https://s{number}.{_site}/a", $"{headline} | Paper {number}")).ToList();
        await DeliverAsync([.. _follows[..12].Select((did, number) => Post(did) with { Links = [wire[number % 6]] })]);
        await DeliverAsync(Post(_follows[1]) with { Links = [wire[0]] });
        await DeliverAsync([.. wire[..2].Select(link => Post(_follows[13]) with { Links = [new($"{link.Url}/live", "Live updates")] })]);

        var links = (await PageAsync()).Links;

        Assert.That(links.Select(link => (link.Shares, link.AlsoAt.Count)), Is.EqualTo(new[] { (12, 5), (1, 0), (1, 0) }));
        Assert.That(links[0].AlsoAt.Prepend(links[0]).Select(link => link.Url), Is.EquivalentTo(wire.Select(link => link.Url)));
        Assert.That(links[0].Url, Is.EqualTo(wire[0].Url));
        var posts = await LinkApi.ListLinkPostsAsync(new() { Url = wire[0].Url, Viewer = _viewer, WholeStory = true });
        Assert.That(posts.Posts, Has.Count.EqualTo(13));

        await SignalAsync(SignalKind.Hide, _viewer, wire[0].Url);
        Assert.That((await PageAsync()).Links.Select(link => link.Title), Is.EqualTo(new[] { "Live updates", "Live updates" }));
    }

    [Test]
    public async Task AnAdultSiteNeedsIncludeAdult()
    {
        await DeliverAsync(Post(_follows[0], $"https://www.onlyfans.com/{Fresh.Name()}"));

        Assert.That((await PageAsync()).Links, Is.Empty);
        Assert.That((await LinkApi.ListTopLinksAsync(new() { Viewer = _viewer, IncludeAdult = true })).Links, Has.Count.EqualTo(1));
    }

    private string Url(string path) => $"https://{_site}/{path}";

    private async Task<ListTopLinksResponse> PageAsync(LinkOrder order = LinkOrder.Best, int size = 20, string token = "") =>
        await LinkApi.ListTopLinksAsync(new() { Viewer = _viewer, Order = order, PageSize = size, PageToken = token });
}
