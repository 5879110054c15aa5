using Grpc.Core;
using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.DedupProxy.Tests;

internal sealed class LinkingTests : ProxyFixture
{
    private BusProbe _bus = null!;

    private MastodonService.MastodonServiceClient Client => new(Proxy.Grpc());

    [OneTimeSetUp]
    public async Task StartProbe() => _bus = await BusProbe.StartAsync(Servers);

    [OneTimeTearDown]
    public async Task StopProbe() => await _bus.DisposeAsync();

    [Test]
    public async Task OnlyPublicLinksInALinkedHomeTimelineAreShares()
    {
        var member = Fresh.Did();
        var story = Friends[0].Post(
            "Read https://short.example/1 #news @someone", card: new("https://example.com/story", "A story"));
        var boosts = Boosts(story, 2);
        Array.ForEach(["unlisted", "private", "direct"], visibility => Friends[1].Post("https://example.com/secret", visibility));
        Friends[1].Post("No link, #just @words");
        Elsewhere("https://example.com/stranger");
        await App.HomeAsync();

        var account = await Client.LinkMastodonAccountAsync(new() { Viewer = member, AccessToken = $" Bearer {Reader.Token}\n" });
        await App.GetAsync("/api/v1/timelines/public");
        await App.HomeAsync();
        await App.HomeAsync();
        await Client.UnlinkMastodonAccountAsync(new() { Viewer = member });
        Friends[0].Post("https://example.com/afterwards");
        await App.HomeAsync();

        var unlinked = await _bus.WaitForAsync<MastodonUnlinked>(message => message.Member == member);
        await Eventually.That(() => Servers.QueryAsync<long>("SELECT count(*) FROM dedup_proxy.outbox"), Is.EqualTo([0]));
        var shares = await Eventually.That(() => _bus.Recorded<StatusShared>(share => share.Member == member), Has.Count.EqualTo(3));
        Assert.That(account.Handle, Is.EqualTo($"{Reader.Name}@127.0.0.1"));
        Assert.That(
            shares.Select(share => (share.Uri, share.Boosted is not null)),
            Is.EquivalentTo([(story.Uri, false), (boosts[0].Uri, true), (boosts[1].Uri, true)]));
        Assert.That(shares.Select(share => share.Links.Single()), Has.All.EqualTo(new PostLink("https://example.com/story", "A story")));
        Assert.That(shares.Select(share => share.Sharer), Is.Unique);
        Assert.That(shares.Select(share => share.LinkedAt), Has.All.LessThan(unlinked.At));
    }

    [Test]
    public async Task AStatusThatIsDeletedOrUnboostedIsWithdrawnAndNoOtherIs()
    {
        var member = Fresh.Did();
        await Client.LinkMastodonAccountAsync(new() { Viewer = member, AccessToken = Reader.Token });
        var (own, friends) = (Reader.Post("https://example.com/own"), Friends[0].Post("https://example.com/friends"));
        var (ownBoost, friendsBoost) = (Reader.Boost(friends), Friends[1].Boost(friends));
        await App.HomeAsync();
        var shares = (await Eventually.That(() => _bus.Recorded<StatusShared>(share => share.Member == member), Has.Count.EqualTo(4)))
            .ToDictionary(share => share.Uri);
        Assert.That(shares[friendsBoost.Uri].Boosted, Is.EqualTo(shares[friends.Uri].Entry));

        await App.SendAsync(HttpMethod.Delete, $"/api/v1/statuses/{friends.Id}");
        await App.SendAsync(HttpMethod.Delete, $"/api/v1/statuses/{own.Id}");
        await WithdrawnAsync(own);

        await App.SendAsync(HttpMethod.Post, $"/api/v1/statuses/{friends.Id}/unreblog");
        await WithdrawnAsync(own, ownBoost);

        using var events = await App.OpenEventsAsync("/api/v1/streaming/user");
        await events.ReadLineAsync();
        friendsBoost.Delete();
        await WithdrawnAsync(own, ownBoost, friendsBoost);

        Task WithdrawnAsync(params Simulator.Mastodon.Status[] statuses) => Eventually.That(
            () => _bus.Recorded<StatusDeleted>(deletion => deletion.Member == member).Select(deletion => deletion.Entry),
            Is.EquivalentTo(statuses.Select(status => shares[status.Uri].Entry)));
    }

    [Test]
    public async Task EachRepeatThatWasHiddenThisWeekCountsOnce()
    {
        var member = Fresh.Did();
        var status = new Internal.V1.ProxyService.ProxyServiceClient(Proxy.Grpc());
        await Client.LinkMastodonAccountAsync(new() { Viewer = member, AccessToken = Reader.Token });
        Boosts(Elsewhere(), 3);
        await App.HomeAsync();
        await Eventually.That(HiddenFromMemberAsync, Is.EqualTo(2));
        await Servers.QueryAsync<int>("UPDATE dedup_proxy.seen_entries SET hidden_at = hidden_at - interval '8 days'");

        var boosts = Boosts(Elsewhere(), 5);
        await App.HomeAsync();
        await App.HomeAsync();
        await Eventually.That(HiddenFromMemberAsync, Is.EqualTo(4));
        boosts[0].Delete();
        await App.HomeAsync();

        // One of them has been delivered in the end.
        await Eventually.That(HiddenFromMemberAsync, Is.EqualTo(3));

        NewReader();
        Boosts(Elsewhere(), 2);
        await App.HomeAsync();
        await Eventually.That(async () => (await status.GetProxyStatusAsync(new())).Status.RepeatsHiddenThisWeek, Is.EqualTo(4));
        Assert.That(await HiddenFromMemberAsync(), Is.EqualTo(3));

        async Task<int> HiddenFromMemberAsync() => (await Client.GetMastodonAccountAsync(new() { Viewer = member })).RepeatsHiddenThisWeek;
    }

    [TestCase("unknown", "does not know it")]
    [TestCase("narrow", "needs the scope")]
    [TestCase("two words", "must be a Mastodon access token")]
    public async Task ABadTokenIsExplained(string token, string cause)
    {
        Reader.NewToken("read:statuses", "narrow");
        var error = await Assert.ThrowsAsync<RpcException>(
            async () => await Client.LinkMastodonAccountAsync(new() { Viewer = Fresh.Did(), AccessToken = token }));

        Assert.That(error!.Status.Detail, Does.StartWith("access_token").And.Contain(cause));
    }

    [Test]
    public async Task ARemovedMembersLinkGoesAndTheTokenWasNeverStored()
    {
        var member = Fresh.Did();
        await Client.LinkMastodonAccountAsync(new() { Viewer = member, AccessToken = Reader.Token });
        Assert.That(await Servers.QueryAsync<string>("SELECT a::text FROM dedup_proxy.linked_accounts a"), Has.None.Contains(Reader.Token));

        await _bus.DeliverAsync(Proxy, new MemberRemoved(member, DateTimeOffset.UtcNow));

        var error = await Assert.ThrowsAsync<RpcException>(async () => await Client.GetMastodonAccountAsync(new() { Viewer = member }));
        Assert.That(error!.StatusCode, Is.EqualTo(StatusCode.NotFound));
    }

    [Test]
    public async Task WhatWasLastSeenLongAgoIsPurgedAndShowsAgain()
    {
        await Servers.QueryAsync<int>("TRUNCATE dedup_proxy.seen_posts, dedup_proxy.seen_entries");
        var (boosts, kept) = (Boosts(Elsewhere(), 3), Posts(1)[0]);
        await App.HomeAsync();
        await App.HomeAsync();
        Assert.That(await Servers.QueryAsync<int>("SELECT boosts FROM dedup_proxy.seen_posts"), Is.EquivalentTo([3, 0]));
        await Servers.QueryAsync<int>("UPDATE dedup_proxy.seen_posts SET last_seen_at = now() - interval '31 days'");
        await App.HomeAsync("limit=1");
        await Eventually.That(
            () => Servers.QueryAsync<long>("SELECT count(*) FROM dedup_proxy.seen_posts WHERE last_seen_at > now() - interval '1 day'"),
            Is.EqualTo([1]));

        foreach (var dryRun in new[] { true, false })
        {
            var (run, now) = (Guid.NewGuid(), DateTimeOffset.UtcNow);
            var request = new PurgeRequested { RunId = run, Owner = ServiceNames.DedupProxy, AsOf = now, Cutoff = now, DryRun = dryRun };
            await _bus.PublishAsync(request with { SeenPostCutoff = now.AddDays(-30) });
            var removed = (await _bus.WaitForAsync<PurgeCompleted>(report => report.RunId == run)).Removed;
            Assert.That((removed["seen_posts"], removed["seen_entries"]), Is.EqualTo((1, 3)));
        }

        Assert.That((await App.HomeAsync("limit=2")).Ids, Is.EqualTo(Ids(boosts[2], kept)));
    }
}
