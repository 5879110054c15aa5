using System.Net;
using System.Text.Json;
using Grpc.Core;
using Weir.Simulator.Bluesky;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class TopLinkTests
{
    private string _site = null!;

    [SetUp]
    public void Name() => _site = FreshSite();

    [Test]
    public async Task ScopesAndWeightingsScoreBothDegrees()
    {
        var all = World.Bluesky.CreateAccounts(7);
        var (member, follows, near, far, stranger) = (all[0], all[1..4], all[4], all[5], all[6]);
        Array.ForEach(follows, follow => member.Follow(follow));
        Array.ForEach(follows, follow => follow.Follow(near));
        Array.ForEach(follows[..2], follow => follow.Follow(far));
        await AddMemberAsync(member);
        await DeliverAsync([.. new[] { follows[0], near, far, stranger }.Select(account => Post(account.Did, $"https://{_site}/a"))]);

        Assert.That(await ScoreAsync(Scope.Unspecified), Is.EqualTo((3, 1, 2, 1.6)));
        Assert.That(await ScoreAsync(Scope.Network, Weighting.Sources), Is.EqualTo((3, 1, 2, 1.5)));
        Assert.That(await ScoreAsync(Scope.Follows), Is.EqualTo((1, 1, 0, 1.0)));
        Assert.That(await ScoreAsync(Scope.Extended), Is.EqualTo((2, 0, 2, 0.6)));
        Assert.That(await ScoreAsync(Scope.Global), Is.EqualTo((4, 1, 2, 4.0)));
        var first = (await TopAsync(_site, r => r.Viewer = member.Handle)).Single().Sharers[0];
        Assert.That((first.Handle, first.Degree), Is.EqualTo((follows[0].Handle, Degree.First)));

        async Task<(int, int, int, double)> ScoreAsync(Scope scope, Weighting weighting = default)
        {
            var link = (await TopAsync(_site, r => (r.Viewer, r.Scope, r.Weighting) = (member.Did, scope, weighting))).Single();
            return (link.Shares, link.FirstDegreeShares, link.SecondDegreeShares, link.NetworkScore);
        }
    }

    [Test]
    public async Task FiltersAndOrdersNarrowAndArrangeTheRanking()
    {
        var (people, now) = (Dids(3), DateTimeOffset.UtcNow);
        var top = Post(people[0]) with
        {
            CreatedAt = now.AddHours(-3),
            Languages = ["de-AT"],
            Links = [new($"https://{_site}/top", "Über 100% Wehre")],
        };
        await DeliverAsync(
            top,
            Repost(people[1], top) with { CreatedAt = now.AddHours(-3) },
            Post(people[1], $"https://blog.{_site}/older") with { CreatedAt = now.AddHours(-2) },
            Post(people[2], $"https://{_site}/newer"),
            Post(people[2], $"https://{_site}/yesterday") with { CreatedAt = now.AddHours(-25) },
            Post(people[2], $"https://not{_site}/elsewhere"));

        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/top 2", "/newer 1", "/older 1" }));
        Assert.That(await CountsAsync(_site, r => r.Order = LinkOrder.Newest), Is.EqualTo(new[] { "/newer 1", "/older 1", "/top 2" }));
        Assert.That(await CountsAsync(_site, r => r.WindowHours = 1), Is.EqualTo(new[] { "/newer 1" }));
        Assert.That(await CountsAsync(_site, r => r.WindowHours = 26), Does.Contain("/yesterday 1"));
        Assert.That(await CountsAsync(_site, r => r.MinShares = 2), Is.EqualTo(new[] { "/top 2" }));
        Assert.That(await CountsAsync(_site, r => r.ExcludeReposts = true), Does.Contain("/top 1"));
        Assert.That(await CountsAsync(_site, r => r.Language = "DE"), Is.EqualTo(new[] { "/top 2" }));
        Assert.That(await CountsAsync(_site, r => r.Query = " wehre  üBER 100% "), Is.EqualTo(new[] { "/top 2" }));
        Assert.That(await CountsAsync(_site, r => r.Query = "1_0"), Is.Empty);
        Assert.That(await CountsAsync($"https://Blog.{_site}/"), Is.EqualTo(new[] { "/older 1" }));
        Assert.That((await LinkApi.ListTopLinksAsync(new() { WindowHours = 73 })).Notice, Does.Contain("72 hours"));
    }

    [Test]
    public async Task PagingNeitherRepeatsNorSkipsWhileTheRankingMoves()
    {
        var (people, random) = (Dids(40), new Random(1));
        string[] urls = [.. Enumerable.Range(0, 620).Select(i => $"https://{_site}/{i}")];
        await DeliverAsync([.. urls.Chunk(20).Select(chunk => Post(people[0], chunk))]);

        List<string> seen = [];
        var request = new ListTopLinksRequest { Domain = _site, PageSize = 90 };
        do
        {
            var page = await LinkApi.ListTopLinksAsync(request);
            seen.AddRange(page.Links.Select(link => link.Url));
            request.PageToken = page.NextPageToken;
            await DeliverAsync([.. random.GetItems(people, 5).Select(person => Post(person, random.GetItems(urls, 20)))]);
        }
        while (request.PageToken != "");

        Assert.That(seen, Is.EquivalentTo(urls));
    }

    [Test]
    public async Task ThePostsBehindALinkArePagedAcrossEqualTimes()
    {
        var (people, at) = (Dids(3), DateTimeOffset.UtcNow.AddMinutes(-90));
        var post = Post(people[0], $"https://{_site}/a") with { CreatedAt = at };
        PostCreated[] posts = [post, Repost(people[1], post) with { CreatedAt = at }, Quote(people[2], post) with { CreatedAt = at }];
        await DeliverAsync(posts);

        var first = await LinkApi.ListLinkPostsAsync(new() { Url = $"http://www.{_site}/a/", PageSize = 2 });
        var second = await LinkApi.ListLinkPostsAsync(new() { Url = $"https://{_site}/a", PageSize = 2, PageToken = first.NextPageToken });

        Assert.That(
            first.Posts.Concat(second.Posts).Select(p => (p.Uri, p.Text)), Is.EquivalentTo(posts.Select(p => (p.Uri, "Worth reading"))));
        Assert.That((first.SharesOverTime[22], first.SharesOverTime.Sum(), second.NextPageToken), Is.EqualTo((3, 3, "")));
    }

    [Test]
    public async Task MutesHideFromTheRankingButNotFromASearch()
    {
        var (viewer, muted, other) = (Fresh.Did(), Fresh.Did(), Fresh.Did());
        await RelateAsync(RelationshipKind.Follows, viewer, muted, other);
        await DeliverAsync(
            Post(muted, $"https://{_site}/account"),
            Post(other, $"https://news.loud.{_site}/domain", $"https://{_site}/hidden"),
            Post(other) with
            {
                Links = [new($"https://{_site}/phrase", "The World Cup, again"), new($"https://{_site}/kept", "A world cupboard")],
            });
        await RelateAsync(RelationshipKind.Muted, viewer, muted);
        await RelateAsync(RelationshipKind.MutedDomain, viewer, $"loud.{_site}");
        await RelateAsync(RelationshipKind.MutedPhrase, viewer, "world cup");
        await SignalAsync(SignalKind.Hide, viewer, $"http://www.{_site}/hidden/");

        Assert.That(await CountsAsync(_site, r => r.Viewer = viewer), Is.EqualTo(new[] { "/kept 1" }));
        Assert.That(await CountsAsync(_site, r => (r.Viewer, r.Query) = (viewer, "account")), Is.EqualTo(new[] { "/account 1" }));
    }

    [TestCase("art", "Art, again", true)]
    [TestCase("art", "A party", false)]
    [TestCase("राम", "रामायण", false)]
    [TestCase("राम", "जय राम", true)]
    [TestCase("選挙", "今日の選挙の結果", true)]
    public void AMutedPhraseMatchesWholeWordsInAnyScript(string phrase, string text, bool matches) =>
        Assert.That(Shared.Text.Phrases.OccursIn(text, phrase), Is.EqualTo(matches));

    [Test]
    public async Task ThePersonalOrderFavoursSharersThatTheViewerInteractsWith()
    {
        var (viewer, close, distant) = (Fresh.Did(), Fresh.Did(), Fresh.Did());
        await RelateAsync(RelationshipKind.Follows, viewer, close, distant);
        await DeliverAsync(Post(close, $"https://{_site}/close"), Post(distant, $"https://{_site}/distant"));
        await SignalAsync(SignalKind.Like, viewer, Fresh.Name(), close);

        Assert.That((await CountsAsync(_site, r => r.Viewer = viewer))[0], Is.EqualTo("/distant 1"));
        Assert.That((await CountsAsync(_site, r => (r.Viewer, r.Order) = (viewer, LinkOrder.Personal)))[0], Is.EqualTo("/close 1"));
    }

    [TestCase("/v1/links?pageToken=nonsense", "page_token")]
    [TestCase("/v1/links?windowHours=-1", "window_hours")]
    [TestCase("/v1/links?scope=SCOPE_FOLLOWS", "viewer")]
    [TestCase("/v1/links?domain=not%20a%20domain", "domain")]
    [TestCase("/v1/relationships?from=did:plc:abc", "kind")]
    public async Task ABadJsonRequestNamesItsField(string path, string field)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, path)
        {
            Headers = { Authorization = new("Bearer", TestEnvironment.AdminKey) },
        };
        using var reply = await Api.Http.SendAsync(request);
        var violation = JsonElement.Parse(await reply.Content.ReadAsStringAsync())
            .GetProperty("details")[0].GetProperty("fieldViolations")[0];

        Assert.That((reply.StatusCode, violation.GetProperty("field").GetString()), Is.EqualTo((HttpStatusCode.BadRequest, field)));
    }

    [Test]
    public async Task AMembersTokenActsForThatMemberAloneUntilTheyAreRemoved()
    {
        var member = await AddMemberAsync(World.Bluesky.CreateAccount());
        var own = new LinkService.LinkServiceClient(Api.Grpc(member.Token));

        await own.ListTopLinksAsync(new() { Viewer = member.Handle });
        await RpcAssert.FailsAsync(own.ListTopLinksAsync(new() { Viewer = Fresh.Did() }), StatusCode.PermissionDenied);
        await RpcAssert.FailsAsync(
            new LinkService.LinkServiceClient(Api.Grpc(null)).ListTopLinksAsync(new()), StatusCode.Unauthenticated, "Bearer");
        Assert.That((await Api.Http.GetAsync("/metrics")).StatusCode, Is.Not.EqualTo(HttpStatusCode.OK));
        Assert.That(await Api.Ops.GetStringAsync("/metrics"), Does.Contain("weir_"));

        await new MemberService.MemberServiceClient(Admin).RemoveMemberAsync(new() { Actor = member.Handle });
        await RpcAssert.FailsAsync(own.ListTopLinksAsync(new()), StatusCode.Unauthenticated);
    }
}
