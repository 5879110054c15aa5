using Microsoft.Extensions.DependencyInjection;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

/// <summary>A replica with moderation turned on. Its posts exist on the simulated AppView, and the probe delivers them as ingest would.</summary>
internal sealed class ModerationTests
{
    private ServiceHost _replica = null!;
    private string _site = null!;
    private Account _member = null!;
    private Account _follow = null!;
    private Account _stranger = null!;

    [OneTimeSetUp]
    public async Task Start() => _replica = await StartReplicaAsync(new()
    {
        ["Moderation:Enabled"] = "true",
        ["Moderation:Interval"] = "00:00:00.3",
        ["Moderation:AdultSites:0"] = "https://www.Lewd.example/, other.example",
    });

    [OneTimeTearDown]
    public async Task Stop() => await _replica.DisposeAsync();

    [SetUp]
    public async Task Follow()
    {
        _site = FreshSite();
        (_member, _follow, _stranger) = (World.Bluesky.CreateAccount(), World.Bluesky.CreateAccount(), World.Bluesky.CreateAccount());
        await RelateAsync(RelationshipKind.Follows, _member.Did, _follow.Did);
    }

    [Test]
    public async Task ALateAdultLabelHidesALinkUnlessAdultContentIsAskedForAndCanBeLifted()
    {
        var post = await ShareAsync(_follow);

        post.Labels = ["porn"];
        await Eventually.That(() => CountAsync(), Is.Zero);
        Assert.That(await CountAsync(includeAdult: true), Is.EqualTo(1));

        post.Labels = [];
        await Eventually.That(() => CountAsync(), Is.EqualTo(1));
    }

    [Test]
    public async Task AShareComesBackWhenItsLabelIsLiftedWhileOthersKeepItsLinkOnThePage()
    {
        await RelateAsync(RelationshipKind.Follows, _member.Did, _stranger.Did);
        var post = await ShareAsync(_follow);
        await ShareAsync(_stranger);

        post.Labels = ["spam"];
        await Eventually.That(async () => (await LinksAsync()).Single().Shares, Is.EqualTo(1));
        post.Labels = [];
        await Eventually.That(async () => (await LinksAsync()).Single().Shares, Is.EqualTo(2));
    }

    [TestCase("label")]
    [TestCase("account")]
    [TestCase("takedown")]
    [TestCase("blocks member")]
    [TestCase("blocks by list")]
    [TestCase("blocked by list")]
    public async Task ARepostStopsCountingWithItsPost(string cause)
    {
        var post = await ShareAsync(_stranger, thenBy: post => (_follow.Repost(post), PostKind.Repost));

        _ = cause switch
        {
            "label" => post.Labels = ["scam"],
            "account" => _stranger.Labels = ["spam"],
            "takedown" => post.IsTakenDown = true,
            "blocks member" => _stranger.Block(_member),
            "blocks by list" => _stranger.BlockList(_follow.CreateList("Them", [_member], "modlist")),
            _ => (object)_member.BlockList(_follow.CreateList("Them", [_stranger], "modlist")),
        };

        await Eventually.That(() => CountAsync(includeAdult: true), Is.Zero);
    }

    [Test]
    public async Task ADetachedOrBlockedQuoteSharesNothing([Values] bool isDetached)
    {
        RepoRecord quote = null!;
        var post = await ShareAsync(_stranger, thenBy: post => (quote = _follow.Quote(post), PostKind.Quote));

        _ = isDetached ? post.Detach(quote) : _stranger.Block(_follow);

        await Eventually.That(() => CountAsync(), Is.Zero);
    }

    [Test]
    public async Task ALabelOnAnAvatarHidesTheAvatarAlone()
    {
        var other = World.Bluesky.CreateAccount();
        _follow.SetProfile("Labelled");
        _follow.AvatarLabels = ["nudity"];
        other.SetProfile("Plain");
        Array.ForEach([_follow, other], account => _member.Follow(account));
        await AddMemberAsync(_member);
        await ShareAsync(_follow);
        await ShareAsync(other);

        await Eventually.That(
            async () => (await LinksAsync()).Single().Sharers.Select(sharer => (sharer.DisplayName, sharer.AvatarUrl != "")).ToList(),
            Is.EquivalentTo(new[] { ("Labelled", false), ("Plain", true) }));
    }

    [Test]
    public async Task ASettingAddsAdultSites()
    {
        _site = $"{Fresh.Name()}.lewd.example";
        await DeliverToEitherAsync(Post(_follow.Did, $"https://{_site}/a"));

        await Eventually.That(() => CountAsync(includeAdult: true), Is.EqualTo(1));
        Assert.That(await CountAsync(), Is.Zero);
    }

    [Test]
    public async Task APageNeverWaitsForTheAppViewButAnAlertDoes()
    {
        var post = _follow.Share($"https://{_site}/a");
        post.Labels = ["spam"];
        World.Faults.Inject(Fault.ServerError, times: int.MaxValue, "getPosts", post.Rkey);
        await DeliverToEitherAsync(EventOf(post) with { Links = [new($"https://{_site}/a", "A page")] });
        await Eventually.That(() => CountAsync(), Is.EqualTo(1));

        await using var scope = _replica.Get<IServiceScopeFactory>().CreateAsyncScope();
        await scope.ServiceProvider.GetRequiredService<Surfaces.Atom.FeedSettings>().AddRuleAsync(_member.Did, 1, "", "", default);
        var alerts = scope.ServiceProvider.GetRequiredService<Surfaces.Atom.Alerts>();
        var refusal = await Assert.CatchAsync<Grpc.Core.RpcException>(() => alerts.CheckRulesAsync(_member.Did, default));
        Assert.That(refusal?.StatusCode, Is.EqualTo(Grpc.Core.StatusCode.Unavailable));
    }

    private static PostCreated EventOf(RepoRecord record) =>
        Post(record.Author.Did) with { Uri = record.Uri, CreatedAt = DateTimeOffset.UtcNow.AddMinutes(-1) };

    private static Task DeliverToEitherAsync(params PostCreated[] posts) => Bus.PublishAsync(posts);

    /// <summary>Has an account share the test's link, and waits until it is on the member's page.</summary>
    private async Task<RepoRecord> ShareAsync(Account author, Func<RepoRecord, (RepoRecord Record, PostKind Kind)>? thenBy = null)
    {
        var post = author.Share($"https://{_site}/a");
        await DeliverToEitherAsync(EventOf(post) with { Links = [new($"https://{_site}/a", "A page")] });
        if (thenBy?.Invoke(post) is var (record, kind))
        {
            await DeliverToEitherAsync(EventOf(record) with { Kind = kind, Subject = post.Uri });
        }

        await Eventually.That(() => CountAsync(), Is.EqualTo(1));
        return post;
    }

    private async Task<int> CountAsync(bool includeAdult = false) => (await LinksAsync(includeAdult)).Count;

    private async Task<IList<Link>> LinksAsync(bool includeAdult = false) =>
        (await new LinkService.LinkServiceClient(_replica.Grpc(TestEnvironment.AdminKey))
            .ListTopLinksAsync(new() { Viewer = _member.Did, Domain = _site, IncludeAdult = includeAdult })).Links;
}
