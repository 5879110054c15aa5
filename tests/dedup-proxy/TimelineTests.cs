using System.Net;
using Weir.Simulator.Faults;

namespace Weir.DedupProxy.Tests;

internal sealed class TimelineTests : ProxyFixture
{
    [Test]
    public async Task AReadersDevicesAgreeAndAnotherReaderStartsAfresh()
    {
        var post = Elsewhere();
        var (first, between, second) = (Friends[1].Boost(post), Posts(81), Friends[2].Boost(post));
        Assert.That((await App.HomeAsync($"max_id={between[0].Id}")).Ids, Is.EqualTo(Ids(first)));

        var other = Sim.Mastodon.CreateUser();
        other.Follow(Friends);
        Assert.That((await App.HomeAsync("limit=40")).Ids, Is.EqualTo(Ids(between[^40..])));
        Assert.That((await new App(Proxy, Reader.NewToken()).HomeAsync("limit=40")).Ids, Is.EqualTo(Ids(between[^40..])));
        Assert.That((await new App(Proxy, null).HomeAsync($"limit=1&access_token={Reader.Token}")).Ids, Is.EqualTo(Ids(between[^1])));
        Assert.That((await new App(Proxy, other.Token).HomeAsync("limit=1")).Ids, Is.EqualTo(Ids(second)));
        Assert.That((await App.HomeAsync($"max_id={between[0].Id}")).Ids, Is.EqualTo(Ids(first)));
    }

    [Test]
    public async Task ARefillRecordsOnlyWhatItSends()
    {
        var (beyond, posts) = (Elsewhere(), new List<Status>());
        Friends[1].Boost(beyond);
        posts.AddRange(Posts(39));
        posts.Add(Boosts(Elsewhere(), 2)[0]);

        var page = await App.HomeAsync("limit=40&local=false&any[]=a");

        Assert.That(page.Ids, Is.EqualTo(Ids(posts)));
        Assert.That(page.Link("next"), Is.EqualTo($"{Origin}/api/v1/timelines/home?limit=40&local=false&any[]=a&max_id={posts[0].Id}"));
        Assert.That(Sim.Requests.Count("timelines", "any[]=a"), Is.EqualTo(2));
        var later = Friends[2].Boost(beyond);
        Assert.That((await App.HomeAsync("limit=1")).Ids, Is.EqualTo(Ids(later)));
    }

    [TestCase(16, 5)]
    [TestCase(4, 1)]
    public async Task ARefillAsksForAFullPage(int repeats, int limit)
    {
        var post = Elsewhere();
        var shown = Boosts(post, 1).Concat(Posts(limit)).ToList();
        await App.HomeAsync();
        Boosts(post, repeats);
        Sim.Requests.Clear();

        Assert.That((await App.HomeAsync($"limit={limit}")).Ids, Is.EqualTo(Ids(shown[1..])));
        Assert.That((Sim.Requests.Count("timelines"), Sim.Requests.Count("limit=40")), Is.EqualTo((2, 1)));
    }

    [Test]
    public async Task AfterThreeRefillsThePageIsFilledWithTheFurthestRepeatsWhichDoNotLast()
    {
        var boosts = Boosts(Elsewhere(), 140);
        await App.HomeAsync($"max_id={boosts[1].Id}");
        var newest = Posts(1);
        Sim.Requests.Clear();

        var page = await App.HomeAsync("limit=3");

        Assert.That(page.Ids, Is.EqualTo(Ids(boosts[^122], boosts[^121], newest[0])));
        Assert.That(Sim.Requests.Count("timelines"), Is.EqualTo(4));
        Assert.That((await App.HomeAsync($"limit=40&max_id={boosts[^100].Id}")).Ids, Is.EqualTo(Ids(boosts[0])));
    }

    [Test]
    public async Task APollThatFindsOnlyAHiddenRepeatCostsOneCall([Values("min_id", "since_id")] string bound, [Values(1, 40)] int limit)
    {
        var boosts = Boosts(Elsewhere(), 2);
        await App.HomeAsync();
        Sim.Requests.Clear();

        for (var poll = 0; poll < 5; poll++)
        {
            Assert.That((await App.HomeAsync($"limit={limit}&{bound}={boosts[0].Id}")).Ids, Is.Empty);
        }

        Assert.That(Sim.Requests.Count("timelines"), Is.EqualTo(5));
    }

    [Test]
    public async Task APollGetsNoMoreThanItAskedFor()
    {
        var known = Posts(1)[0];
        await App.HomeAsync();
        var posts = Posts(5);

        Assert.That((await App.HomeAsync($"limit=2&min_id={known.Id}")).Ids, Is.EqualTo(Ids(posts[..2])));
        Assert.That((await App.HomeAsync($"limit=2&since_id={known.Id}")).Ids, Is.EqualTo(Ids(posts[^2..])));
    }

    [TestCase(true)]
    [TestCase(false)]
    public async Task APageThatCannotBeRefilledIsNotLeftShort(bool forWantOfBudget)
    {
        Posts(5);
        var boosts = Boosts(Elsewhere(), 2);
        Reader.RateLimitRemaining = forWantOfBudget ? 20 : 299;
        Sim.Faults.Inject(Fault.TooManyRequests(), "max_id");

        Assert.That((await App.HomeAsync("limit=2")).Ids, Is.EqualTo(Ids(boosts)));
        Assert.That(Sim.Requests.Count("max_id"), Is.EqualTo(forWantOfBudget ? 0 : 1));
    }

    [Test]
    public async Task NothingNewIsAnEmptyPageWithNoLinkAndNoRefill()
    {
        var page = await App.HomeAsync($"min_id={Posts(1)[0].Id}");

        Assert.That((page.Body, page.Link("next"), Sim.Requests.Count("timelines")), Is.EqualTo(("[]", (string?)null, 1)));
    }

    [Test]
    public async Task ARefillKeepsTheRequestsOtherBound()
    {
        var (known, boosts) = (Posts(5)[^1], Boosts(Elsewhere(), 3));

        Assert.That((await App.HomeAsync($"limit=3&since_id={known.Id}")).Ids, Is.EqualTo(Ids(boosts[0])));
    }

    [Test]
    public async Task AnEditShowsOnceMore()
    {
        var post = Elsewhere();
        var first = Friends[0].Boost(post);
        await App.HomeAsync();
        post.Edit("Corrected");
        var (edits, boosts) = (Counts.Of("edits_detected"), Boosts(post, 2));

        Assert.That((await App.HomeAsync($"min_id={first.Id}")).Ids, Is.EqualTo(Ids(boosts[0])));
        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids(first, boosts[0])));
        Assert.That(Counts.Of("edits_detected"), Is.EqualTo(edits + 1));
    }

    [TestCase("POST", "/unreblog")]
    [TestCase("DELETE", "")]
    public async Task TakingBackOnesOwnBoostLetsAnotherShow(string method, string action)
    {
        var post = Elsewhere();
        var (own, friends) = (Reader.Boost(post), Friends[0].Boost(post));
        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids(own)));

        var reply = await App.SendAsync(new HttpMethod(method), $"/api/v1/statuses/{(action == "" ? own : post).Id}{action}");

        Assert.That(reply.Body, Does.Contain(post.Uri));
        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids(friends)));
    }

    [Test]
    public async Task DirectMessagesQuotesAndProfilesAreNeverFiltered()
    {
        var (post, message) = (Elsewhere(), Friends[0].Post("Psst", "direct"));
        List<Status> shown = [message, .. Boosts(message, 2), Friends[0].Post("Look", quoting: post)];
        shown.AddRange(Friends[1].Boost(post), Friends[2].Post("Again", quoting: post));
        var repeat = Friends[3].Boost(post);

        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids(shown)));
        Assert.That((await App.GetAsync($"/api/v1/accounts/{Friends[3].Id}/statuses")).Ids, Is.EqualTo(Ids(repeat)));
    }

    [Test]
    public async Task APartialTimelinePassesAndIsNotRecorded()
    {
        var boosts = Boosts(Elsewhere(), 2);
        Reader.Regenerating = true;
        var partial = await App.HomeAsync();
        Reader.Regenerating = false;

        Assert.That((partial.Reply.StatusCode, partial.Ids), Is.EqualTo((HttpStatusCode.PartialContent, Ids(boosts))));
        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids(boosts[0])));
    }

    [Test]
    public async Task AFilteredPageHasNoETagAndIsNeverNotModified()
    {
        var boosts = Boosts(Elsewhere(), 2);
        var direct = await App.GetAsync($"{Sim.Url}api/v1/timelines/home", "User-Agent: test");

        var page = await App.GetAsync("/api/v1/timelines/home", $"If-None-Match: {direct.Reply.Headers.ETag}");

        Assert.That((page.Reply.Headers.ETag, page.Ids), Is.EqualTo((default(object), Ids(boosts[0]))));
        Assert.That(page.Reply.Headers.GetValues("Access-Control-Expose-Headers").Single(), Does.Contain("Link"));
    }

    [Test]
    public async Task ATokenThatMayNotAskWhoseItIsHasStateOfItsOwn()
    {
        var (boosts, narrow) = (Boosts(Elsewhere(), 2), new App(Proxy, Reader.NewToken("read:statuses")));
        await App.HomeAsync("limit=1");

        Assert.That((await narrow.HomeAsync()).Ids, Is.EqualTo(Ids(boosts[0])));
        Assert.That((await narrow.HomeAsync()).Ids, Is.EqualTo(Ids(boosts[0])));
        Assert.That(Sim.Requests.Count("verify_credentials"), Is.EqualTo(2));
    }

    [Test]
    public async Task TwoReplicasNeverBothDeliverARepeat()
    {
        await using var second = await StartReplicaAsync();
        App[] apps = [App, new(second, Reader.NewToken())];
        for (var round = 0; round < 15; round++)
        {
            var boosts = Boosts(Elsewhere(), 4);
            var pages = await Task.WhenAll(boosts.Select((boost, index) =>
                apps[index % 2].HomeAsync($"since_id={long.Parse(boost.Id, null) - 1}&max_id={long.Parse(boost.Id, null) + 1}")));
            Assert.That(pages.SelectMany(page => page.Ids).Count(), Is.EqualTo(1));
        }
    }
}
