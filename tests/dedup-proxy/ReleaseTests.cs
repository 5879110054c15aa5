using Weir.Simulator.Faults;

namespace Weir.DedupProxy.Tests;

/// <summary>A repeat is hidden only while the reader can still meet the entry that was delivered.</summary>
internal sealed class ReleaseTests : ProxyFixture
{
    [TestCase(1, 1, TestName = "{m}(between two posts)")]
    [TestCase(0, 1, TestName = "{m}(at the bottom)")]
    [TestCase(0, 0, TestName = "{m}(alone)")]
    public async Task APostShowsAtOnceWhenItsDeliveredBoostHasGoneFromThePage(int postsBelow, int postsAbove)
    {
        var (below, boosts, above) = (Posts(postsBelow), Boosts(Elsewhere(), 2), Posts(postsAbove));
        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids([.. below, boosts[0], .. above])));

        boosts[0].Delete();

        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids([.. below, boosts[1], .. above])));
    }

    [Test]
    public async Task ABoostThatWasTheNewestEntryIsMissedToo()
    {
        var boosts = Boosts(Elsewhere(), 2);
        Assert.That((await App.HomeAsync("limit=1")).Ids, Is.EqualTo(Ids(boosts[1])));

        Reader.Unfollow(boosts[1].Author);

        Assert.That((await App.HomeAsync("limit=1")).Ids, Is.EqualTo(Ids(boosts[0])));
    }

    [TestCase(3, TestName = "{m}(a page in the middle)")]
    [TestCase(0, TestName = "{m}(below the last, short page)")]
    public async Task APageWithNoOtherEntryOfThePostReleasesIt(int postsBelow)
    {
        var post = Elsewhere();
        Posts(postsBelow);
        var first = Friends[1].Boost(post);
        await App.HomeAsync();
        var (between, second) = (Posts(50), Friends[2].Boost(post));
        first.Delete();

        Assert.That((await App.HomeAsync("limit=3")).Ids, Is.EqualTo(Ids(between[^3..])));
        await App.HomeAsync($"limit=3&max_id={between[1].Id}");

        Assert.That((await App.HomeAsync("limit=3")).Ids, Is.EqualTo(Ids([.. between[^2..], second])));
    }

    [Test]
    public async Task AnotherTimelineAndAnotherReaderReleaseNothing()
    {
        var post = Elsewhere();
        var first = Reader.Boost(post);
        await App.HomeAsync();
        var (between, _) = (Posts(2), Friends[1].Boost(post));

        Assert.That((await App.GetAsync("/api/v1/timelines/list/1")).Ids, Does.Not.Contain(first.Id));
        await new App(Proxy, Sim.Mastodon.CreateUser().Token).HomeAsync();

        Assert.That((await App.HomeAsync("limit=2")).Ids, Is.EqualTo(Ids(between)));
    }

    [Test]
    public async Task AShortPageThatIsNotTheEndReleasesNothingBelowIt()
    {
        var post = Elsewhere();
        var (first, between, _) = (Friends[1].Boost(post), Posts(3), Friends[2].Boost(post));
        await App.HomeAsync();
        var onlyTheRepeat = (await App.GetAsync($"{Sim.Url}api/v1/timelines/home?limit=1", "User-Agent: test")).Body;
        Sim.Faults.Inject(Fault.Json(onlyTheRepeat), times: 1, "timelines");

        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids([first, .. between])));
    }

    [Test]
    public async Task ABoostThatOnlyWentByOnAStreamHidesNoneFarAboveIt()
    {
        var post = Elsewhere();
        using var events = await OpenStreamAsync();
        var (first, between, second) = (Friends[1].Boost(post), Posts(200), Friends[2].Boost(post));
        var last = Posts(1)[0];
        Assert.That(await Streams.ReadUpdatesAsync(events, 202), Does.Contain(first.Id).And.Not.Contain(second.Id));

        Assert.That((await App.HomeAsync("limit=3")).Ids, Is.EqualTo(Ids(between[^1], second, last)));
        Assert.That((await App.HomeAsync($"max_id={between[1].Id}")).Ids, Is.EqualTo(Ids(between[0])), "It shows once.");
    }

    [Test]
    public async Task AnAppThatPollsFromAStreamedEntryHasReadItsStream()
    {
        var post = Elsewhere();
        Status last;
        using (var events = await OpenStreamAsync())
        {
            Friends[1].Boost(post);
            last = Posts(1)[0];
            await Streams.ReadUpdatesAsync(events, 2);
        }

        await Eventually.That(() => Reader.OpenStreams, Is.Zero);
        Friends[2].Boost(post);

        Assert.That((await App.HomeAsync($"since_id={last.Id}")).Ids, Is.Empty);
    }

    [Test]
    public async Task WhatAnEarlierReleaseStoredHidesRepeatsAndGetsItsPositionWhenItGoesBy()
    {
        var boosts = Boosts(Elsewhere(), 2);
        await App.HomeAsync();
        await App.HomeAsync($"min_id={boosts[1].Id}");
        await Servers.QueryAsync<int>("UPDATE dedup_proxy.seen_entries SET reader_id = NULL, position = NULL, hidden_at = NULL");

        Assert.That((await App.HomeAsync($"min_id={boosts[0].Id}")).Ids, Is.Empty);
        await App.HomeAsync();
        boosts[0].Delete();

        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids(boosts[1])));
    }

    private async Task<StreamReader> OpenStreamAsync()
    {
        var events = await App.OpenEventsAsync("/api/v1/streaming/user");
        await Eventually.That(() => Reader.OpenStreams, Is.EqualTo(1));
        return events;
    }
}
