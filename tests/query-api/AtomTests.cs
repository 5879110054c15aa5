using System.Net;
using System.ServiceModel.Syndication;
using System.Text.RegularExpressions;
using System.Xml;
using Weir.QueryApi.Surfaces.Atom;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

/// <summary>The feeds are set up through the settings page's forms, and read by .NET's own Atom parser.</summary>
internal sealed partial class AtomTests
{
    private HttpClient _browser = null!;
    private Member _member = null!;
    private string[] _follows = null!;
    private string _site = null!;
    private string _token = null!;

    [SetUp]
    public async Task Subscribe()
    {
        (_member, _follows, _site) = (await AddMemberAsync(World.Bluesky.CreateAccount()), Dids(3), FreshSite());
        await RelateAsync(RelationshipKind.Follows, _member.Did, _follows);
        _browser = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = Api.Http.BaseAddress };
        await _browser.GetStringAsync(_member.SignInUrl);
        _token = FeedToken().Match(await (await ChangeAsync("new-feeds")).Content.ReadAsStringAsync()).Groups[1].Value;
    }

    [TearDown]
    public void Leave() => _browser.Dispose();

    [Test]
    public async Task TopLinksKeepTheirIdsAndTheirTextAndTheTokenOnlyReads()
    {
        await DeliverAsync(
            Post(_follows[0]) with { Links = [new($"https://{_site}/a?b=1&c=2", "<b>Bold</b> \u0001& more", "]]><script>")] });
        var before = (await ReadAsync("top")).Single();
        await DeliverAsync(Post(_follows[1], $"https://{_site}/a?c=2&b=1"));
        var oldAddress = $"/feeds/top.atom?token={_token}";
        _token = (await new TokenService.TokenServiceClient(Admin)
            .RotateTokenAsync(new() { Viewer = _member.Did, Kind = TokenKind.Feed })).Token;
        var after = (await ReadAsync("top")).Single();

        Assert.That(
            (after.Id, after.Title.Text, after.Links.Single().Uri.Query), Is.EqualTo((before.Id, "<b>Bold</b> & more", "?b=1&c=2")));
        Assert.That(((TextSyndicationContent)after.Content).Text, Does.Contain("2 shares").And.Contain("&lt;script&gt;"));
        Assert.That((await Api.Http.GetAsync(oldAddress)).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
        Assert.That(
            (await Api.Http.GetAsync($"/feeds/top.atom?token={_member.Token}")).StatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
        await RpcAssert.FailsAsync(
            new LinkService.LinkServiceClient(Api.Grpc(_token)).ListTopLinksAsync(new()), Grpc.Core.StatusCode.Unauthenticated);
    }

    [Test]
    public async Task TheDigestIsTheTopTenOfTheDayThatEndedAtTheChosenHour()
    {
        var tokyo = DateTimeOffset.UtcNow.AddHours(-2).ToOffset(TimeSpan.FromHours(9));
        var made = new DateTimeOffset(tokyo.Date.AddHours(tokyo.Hour), tokyo.Offset).ToUniversalTime();
        Assert.That(
            (await ChangeAsync("digest", ("hour", "7"), ("zone", "Mars/Olympus"))).StatusCode, Is.EqualTo(HttpStatusCode.BadRequest));
        await ChangeAsync("digest", ("hour", $"{tokyo.Hour}"), ("zone", " asia/tokyo "));
        string[] twelve = [.. Enumerable.Range(0, 12).Select(i => $"https://{_site}/{i}")];
        await DeliverAsync(
            Post(_follows[0], twelve) with { CreatedAt = made.AddMinutes(-1) },
            Post(_follows[1], twelve) with { CreatedAt = made.AddMinutes(-1) },
            Post(_follows[0], $"https://{_site}/late"),
            Post(_follows[1], $"https://{_site}/late"));

        var digest = (await ReadAsync("digest")).Single();
        var content = ((TextSyndicationContent)digest.Content).Text;
        Assert.That((digest.LastUpdatedTime, content.Split("<li").Length - 1, content.Contains("/late")), Is.EqualTo((made, 10, false)));
    }

    [Test]
    public void ADigestFollowsSummerTime() => Assert.That(
        new DigestSchedule("", 7, "Europe/Berlin").Latest(2, new(2027, 3, 28, 5, 0, 0, TimeSpan.Zero))
            .Select(digest => (digest.Day.Day, digest.At.Hour)),
        Is.EqualTo(new[] { (28, 5), (27, 6) }));

    [Test]
    public async Task ALinkAlertsOnceWhenItFirstMeetsARuleAndABlockTakesItAway()
    {
        await ChangeAsync("add-alert", ("min", "2"), ("domain", $"www.{_site}"), ("words", "title"));
        await ChangeAsync("add-alert", ("min", "3"));
        await DeliverAsync(Post(_follows[0], $"https://{_site}/a", $"https://other.{FreshSite()}/a"));
        Assert.That(await ReadAsync("alerts"), Is.Empty);

        await DeliverAsync(Post(_follows[1], $"https://{_site}/a"));
        var first = (await ReadAsync("alerts")).Single();
        await DeliverAsync(Post(_follows[2], $"https://{_site}/a"));
        Assert.That(
            (await ReadAsync("alerts")).Select(alert => (alert.Id, alert.LastUpdatedTime)),
            Is.EqualTo(new[] { (first.Id, first.LastUpdatedTime) }));

        await RelateAsync(RelationshipKind.Blocked, _member.Did, _follows);
        Assert.That(await ReadAsync("alerts"), Is.Empty);
    }

    [Test]
    public async Task AnAlertKeepsItsIdWhenItsLinkIsMerged()
    {
        var site = Fresh.Name();
        var shortened = World.Web.Shorten(World.Web.Article("/story", "Story", site: site), $"a.{site}");
        await ChangeAsync("add-alert", ("min", "1"));
        await DeliverAsync(Post(_follows[0], shortened));
        var first = (await ReadAsync("alerts")).Single();

        await DeliverAsync(Post(_follows[1], shortened));
        await Eventually.That(() => CountsAsync($"{site}.localhost"), Is.EqualTo(new[] { "/story 2" }));
        Assert.That((await ReadAsync("alerts")).Select(alert => (alert.Id, alert.Title.Text)), Is.EqualTo(new[] { (first.Id, "Story") }));
    }

    [Test]
    public async Task ARemovalTakesOnlyWhatWasSetBeforeIt()
    {
        await ChangeAsync("digest", ("hour", "8"), ("zone", "UTC"));
        await ChangeAsync("add-alert", ("min", "1"), ("domain", $"before.{_site}"));
        var removal = new MemberRemoved(_member.Did, DateTimeOffset.UtcNow);
        await ChangeAsync("digest", ("hour", "9"), ("zone", "UTC"));
        await ChangeAsync("add-alert", ("min", "1"), ("domain", $"after.{_site}"));
        await DeliverAsync(Post(_follows[0], $"https://before.{_site}/a", $"https://after.{_site}/a"));
        Assert.That(await ReadAsync("alerts"), Has.Count.EqualTo(2));

        await DeliverAsync(removal);
        Assert.That(await StoredAsync(), Is.EquivalentTo(new[] { "9", $"after.{_site}", $"1+ sharers on after.{_site}" }));

        await DeliverAsync(new MemberRemoved(_member.Did, DateTimeOffset.UtcNow));
        Assert.That(await StoredAsync(), Is.Empty);

        Task<List<string>> StoredAsync() => Stores.QueryAsync<string>(
            """
            SELECT hour::text FROM query_api.digest_schedules WHERE member = $1
            UNION ALL SELECT domain FROM query_api.alert_rules WHERE member = $1
            UNION ALL SELECT rule FROM query_api.alerts WHERE member = $1
            """,
            _member.Did);
    }

    [Test]
    public async Task ThePageThatShowsNewAddressesLeadsOnToTheSettings()
    {
        await RelateAsync(RelationshipKind.Muted, _member.Did, Dids(101));

        var page = await (await ChangeAsync("new-feeds")).Content.ReadAsStringAsync();

        Assert.That(page, Does.Contain("href=\"/settings?mute=").And.Contain("name=\"back\" value=\"/settings\""));
    }

    [Test]
    public async Task AFormFromOneReplicaIsAcceptedByAnotherButNotFromAnotherMember()
    {
        var proof = Proof().Match(await _browser.GetStringAsync("/settings")).Groups[1].Value;
        await using var replica = await StartReplicaAsync();

        Assert.That(await PostAsync(), Is.EqualTo(HttpStatusCode.OK));
        await _browser.GetStringAsync((await AddMemberAsync(World.Bluesky.CreateAccount())).SignInUrl);
        Assert.That(await PostAsync(), Is.EqualTo(HttpStatusCode.Forbidden));

        async Task<HttpStatusCode> PostAsync() => (await _browser.PostAsync(
            new Uri(replica.Http.BaseAddress!, "/settings/revoke-api"), new FormUrlEncodedContent([new("proof", proof)]))).StatusCode;
    }

    private async Task<HttpResponseMessage> ChangeAsync(string change, params (string Name, string Value)[] fields)
    {
        var proof = Proof().Match(await _browser.GetStringAsync("/settings")).Groups[1].Value;
        return await _browser.PostAsync($"/settings/{change}", new FormUrlEncodedContent(fields.Append(("proof", proof)).ToDictionary()));
    }

    private async Task<List<SyndicationItem>> ReadAsync(string name)
    {
        using var xml = XmlReader.Create(await Api.Http.GetStreamAsync($"/feeds/{name}.atom?token={_token}"));
        return [.. SyndicationFeed.Load(xml).Items];
    }

    [GeneratedRegex(@"top\.atom\?token=([\w-]+)")]
    private static partial Regex FeedToken();

    [GeneratedRegex(@"data-proof=""([\w-]+)""")]
    private static partial Regex Proof();
}
