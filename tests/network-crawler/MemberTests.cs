using Grpc.Core;
using Weir.Shared.Coordination;
using Weir.Simulator.Bluesky;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

internal sealed class MemberTests
{
    [Test]
    public async Task AddingAMemberCrawlsAnnouncesAndFiltersTheirNetwork()
    {
        var (member, follows, far, tooFar) = Neighbourhood();
        var added = await Crawler.Members.AddMemberAsync(new() { Actor = $" @{member.Handle.ToUpperInvariant()} " });
        var network = await Crawler.ReadyAsync(member);

        Assert.That((added.Did, added.Handle), Is.EqualTo((member.Did, member.Handle)));
        Assert.That(
            (network.FirstDegree, network.SecondDegree, network.Crawl.DoneAccounts, network.Crawl.TotalAccounts), Is.EqualTo((2, 1, 3, 3)));
        Assert.That((await Crawler.Bus.WaitForAsync<FollowChanged>(e => e.Follower == member.Did && e.Target == follows[0].Did)).IsInitial);
        Assert.That(
            (await Crawler.Bus.WaitForAsync<NetworkChanged>(e => e.Viewer == member.Did && e.Joined.Count > 0)).Joined,
            Is.EqualTo(new[] { new SecondDegreeAccount(far.Did, 2) }));
        await Eventually.That(
            () => Task.WhenAll(new[] { member, follows[0], far, tooFar }.Select(account => Crawler.TierAsync(account.Did))),
            Is.EqualTo(new[] { FilterTier.Inner, FilterTier.Inner, FilterTier.Outer, FilterTier.None }));

        var why = await Crawler.Networks.ExplainAccountAsync(new() { Viewer = member.Handle, Actor = far.Handle });
        Assert.That(why.Account.Degree, Is.EqualTo(Degree.Second));
        Assert.That(why.Sources.Select(source => source.Handle), Is.EquivalentTo(follows.Select(account => account.Handle)));
    }

    [Test]
    public async Task AnActorThatCannotBeAddedIsToldWhy()
    {
        var gone = Crawler.World.Bluesky.CreateAccount();
        gone.Deactivate();

        await RpcAssert.FailsAsync(Crawler.Members.AddMemberAsync(new() { Actor = "nobody.test" }), StatusCode.NotFound, "nobody.test");
        await RpcAssert.FailsAsync(Crawler.Members.AddMemberAsync(new() { Actor = "no handle" }), StatusCode.InvalidArgument, "actor");
        await RpcAssert.FailsAsync(
            Crawler.Members.AddMemberAsync(new() { Actor = gone.Did }), StatusCode.FailedPrecondition, "deactivated");
    }

    [Test]
    public Task InternalCallsNeedTheServiceKey() =>
        RpcAssert.FailsAsync(
            new MemberService.MemberServiceClient(Crawler.Host.Grpc("wrong")).ListMembersAsync(new()), StatusCode.Unauthenticated);

    [Test]
    public async Task MembersShareListsAndRemovingOneTakesOnlyWhatNoOtherNeeds()
    {
        var (member, follows, far, _) = Neighbourhood();
        var other = Crawler.World.Bluesky.CreateAccount();
        Crawler.Given(other, follows[0]);
        await Crawler.AddAsync(member);
        await Crawler.AddAsync(other);
        Assert.That(Crawler.World.Requests.Count("getFollows", follows[0].Did), Is.EqualTo(1));

        await Crawler.Members.RemoveMemberAsync(new() { Actor = member.Handle });

        await Crawler.Bus.WaitForAsync<FollowChanged>(e => e.Follower == member.Did && !e.Following);
        await Crawler.Bus.WaitForAsync<AccountReleased>(e => e.Did == far.Did);
        await Eventually.That(
            () => Task.WhenAll(new[] { member, follows[0], follows[1], far }.Select(account => Crawler.TierAsync(account.Did))),
            Is.EqualTo(new[] { FilterTier.None, FilterTier.Inner, FilterTier.None, FilterTier.None }));
        var lists = await Crawler.Environment.QueryAsync<string>("SELECT did FROM network_crawler.follow_lists");
        Assert.That(lists, Does.Contain(follows[0].Did).And.Not.Contain(follows[1].Did).And.Not.Contain(member.Did));
        await RpcAssert.FailsAsync(Crawler.Networks.GetNetworkAsync(new() { Viewer = member.Did }), StatusCode.NotFound, "not a member");
    }

    [Test]
    public async Task TheFilterIsWrittenAgainWhenRedisLosesIt()
    {
        var (member, _, far, _) = Neighbourhood();
        await Crawler.AddAsync(member);
        await Eventually.That(() => Crawler.TierAsync(far.Did), Is.EqualTo(FilterTier.Outer));
        await Crawler.Environment.Redis.KeyDeleteAsync(["weir:filter", "weir:filter:inner", "weir:filter:version", "weir:filter:log"]);

        await Eventually.That(() => Crawler.TierAsync(far.Did), Is.EqualTo(FilterTier.Outer));
        Assert.That(await Crawler.TierAsync(member.Did), Is.EqualTo(FilterTier.Inner));
    }

    [Test]
    public async Task TheLatestHandleStandsAndLabelsAreAnnounced()
    {
        var (member, follows, _, _) = Neighbourhood();
        follows[1].Labels = ["!no-unauthenticated"];
        await Crawler.AddAsync(member);
        var now = DateTimeOffset.UtcNow;
        await Crawler.Bus.DeliverAsync(
            Crawler.Host,
            new AccountChanged(follows[0].Did, AccountChange.Identity, now, "Newer.test"),
            new AccountChanged(follows[0].Did, AccountChange.Identity, now.AddSeconds(-1), "older.test"));

        Assert.That(await HandleAsync(follows[0]), Is.EqualTo("newer.test"));
        Assert.That(
            (await Crawler.Bus.WaitForAsync<VisibilityChanged>(e => e.Did == follows[1].Did)).Restrictions,
            Is.EqualTo(Restrictions.SignedInOnly));

        follows[1].Rename($"{Fresh.Name()}.test");
        await Crawler.Bus.PublishAsync(new AccountChanged(follows[1].Did, AccountChange.Identity, now));
        await Eventually.That(() => HandleAsync(follows[1]), Is.EqualTo(follows[1].Handle));

        async Task<string> HandleAsync(Account account) =>
            (await Crawler.Networks.ExplainAccountAsync(new() { Viewer = member.Did, Actor = account.Did })).Account.Profile.Handle;
    }

    [Test]
    public async Task ADeletedAccountsPostIsErasedWhicheverComesFirst([Values] bool isPostLate)
    {
        var (did, now) = (Fresh.Did(), DateTimeOffset.UtcNow);
        BusEvent[] events =
        [
            new PostCreated
            {
                Uri = $"at://{did}/app.bsky.feed.post/3k",
                Author = did,
                Kind = PostKind.Post,
                Revision = "1",
                CreatedAt = now.AddSeconds(-1),
                Origin = PostOrigin.Live,
                ForFeeds = true,
                Text = "Private",
            },
            new AccountChanged(did, AccountChange.Deleted, now),
        ];
        await Crawler.Bus.DeliverAsync(Crawler.Host, events[isPostLate ? 1 : 0]);
        await Crawler.Bus.DeliverAsync(Crawler.Host, events[isPostLate ? 0 : 1]);

        const string IsErased = "SELECT is_deleted AND text IS NULL FROM network_crawler.items WHERE creator = $1";
        Assert.That(await Crawler.Environment.QueryAsync<bool>(IsErased, did), Is.EqualTo(new[] { true }));
    }

    private static (Account Member, Account[] Follows, Account Far, Account TooFar) Neighbourhood()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(5);
        Crawler.Given(all[0], all[1], all[2]);
        Crawler.Given(all[1], all[0], all[2], all[3], all[4]);
        Crawler.Given(all[2], all[0], all[3]);
        return (all[0], all[1..3], all[3], all[4]);
    }
}
