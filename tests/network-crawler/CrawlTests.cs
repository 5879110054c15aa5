using System.Text.Json;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

internal sealed class CrawlTests
{
    [Test]
    public async Task ARealGraphGivesItsKnownCounts()
    {
        var pairs = File.ReadLines(Repository.SharedData("links/graph/lastfm-asia.csv")).Skip(1).Select(line => line.Split(','));
        var member = Crawler.World.Bluesky.LoadFollows(pairs.SelectMany(pair => new[] { (pair[0], pair[1]), (pair[1], pair[0]) }))["7237"];

        var network = await Crawler.AddAsync(member);
        var supposed = await Task.WhenAll(new[] { 1, 2, 3 }.Select(least =>
            Crawler.Networks.GetNetworkAsync(new() { Viewer = member.Did, MinSources = least }).ResponseAsync));

        Assert.That(network.SecondDegree, Is.EqualTo(375));
        Assert.That(supposed.Select(n => n.SecondDegree), Is.EqualTo(new[] { 935, 375, 226 }));
    }

    [TestCase("dart/getFollows.json", "follows", 50)]
    [TestCase("marshalx/get_follows.json", "follows", 6)]
    [TestCase("dart/getProfiles.json", "profiles", 1)]
    public void ReadsRecordedProfiles(string file, string list, int count)
    {
        var reply = JsonElement.Parse(File.ReadAllBytes(Repository.SharedData($"bluesky/appview/{file}")));
        var expected = reply.GetProperty(list).EnumerateArray()
            .Select(p => (p.GetProperty("did").GetString(), p.GetProperty("handle").GetString(), p.GetProperty("avatar").GetString()));

        Assert.That(
            ProfileView.ReadList(reply, list).Select(p => (p.Did, p.Handle, p.AvatarUrl)), Is.EqualTo(expected).And.Exactly(count).Items);
    }

    [Test]
    public void TheCapKeepsTheBestAndSaysHowManyItCut()
    {
        var network = SecondDegree.From([[1, 2, 3, 4, 9], [2, 3, 4, 9], [3, 4, 9], [4, 9]], excluded: [9], minSources: 2, cap: 2);

        Assert.That(network.SourceCounts, Is.EquivalentTo(new Dictionary<long, int> { [4] = 4, [3] = 3 }));
        Assert.That(network.CutByCap, Is.EqualTo(1));
    }

    [Test]
    public async Task AFailingAccountNeitherStopsTheCrawlNorErasesWhatWasKnown()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(5);
        Crawler.Given(all[0], all[1..4]);
        Array.ForEach(all[1..4], source => Crawler.Given(source, all[4]));
        using (Crawler.World.Faults.Inject(Fault.TooManyRequests(), 1, "getFollows", all[3].Did))
        {
            await Crawler.AddAsync(all[0]);
        }

        using var refused = Crawler.World.Faults.Inject(
            Fault.Json("""{"error":"InvalidRequest","message":"Actor not found"}""", 400), "getFollows", all[1].Did);
        using var nonsense = Crawler.World.Faults.Inject(Fault.Json("{}"), "getFollows", all[2].Did);
        await Crawler.Networks.RefreshNetworkAsync(new() { Viewer = all[0].Did });

        Assert.That((await Crawler.ReadyAsync(all[0])).Crawl.FailedAccounts, Is.EqualTo(2));
        Assert.That((await Crawler.NetworkOfAsync(all[0]))[all[4].Did], Is.EqualTo(3));
    }

    [Test]
    public async Task ACrawlThatIsCutOffResumesInTheMiddleOfAnAccount()
    {
        var (member, source) = (Crawler.World.Bluesky.CreateAccount(), Crawler.World.Bluesky.CreateAccount());
        Crawler.Given(member, source);
        Crawler.Given(source, Crawler.World.Bluesky.CreateAccounts(250));
        var hang = Crawler.World.Faults.Inject(Fault.Hang, "getFollows", source.Did, "cursor");
        await Crawler.Members.AddMemberAsync(new() { Actor = member.Did });
        await Eventually.That(() => Crawler.World.Requests.Count("getFollows", source.Did, "cursor"), Is.EqualTo(1));
        var halfway = await Crawler.Networks.GetNetworkAsync(new() { Viewer = member.Did });

        await Crawler.RestartAsync(whileDown: hang.Dispose);
        await Crawler.ReadyAsync(member);

        Assert.That((halfway.State, halfway.Crawl.DoneAccounts, halfway.Crawl.TimeLeft.Seconds), Is.EqualTo((NetworkState.Crawling, 1, 1)));
        Assert.That((await Crawler.Networks.GetNetworkAsync(new() { Viewer = member.Did, MinSources = 1 })).SecondDegree, Is.EqualTo(250));
        Assert.That(
            Crawler.World.Requests.Matching("getFollows", source.Did).Count(request => !request.Target.Contains("cursor")), Is.EqualTo(1));
        Assert.That(Crawler.World.Requests.Count("getFollows", member.Did), Is.EqualTo(1));
    }

    [Test]
    public async Task WhatTheStreamMissedIsFoundByReconciling()
    {
        await using var rig = await Rig.StartAsync(
            new() { ["Crawl:ReconcileInterval"] = "00:00:01", ["Crawl:RefreshInterval"] = "00:00:01" });
        await using var replica = await rig.StartReplicaAsync();
        var all = rig.World.Bluesky.CreateAccounts(5);
        rig.Given(all[0], all[1], all[2]);
        rig.Given(all[3], all[4]);
        await rig.AddAsync(all[0]);

        rig.Given(all[0], all[3]);
        rig.Given(all[1], all[4]);
        rig.World.Bluesky.OffStream(() => all[0].Unfollow(all[2]));

        await Eventually.That(
            () => rig.NetworkOfAsync(all[0]),
            Is.EquivalentTo(new Dictionary<string, int> { [all[1].Did] = 0, [all[3].Did] = 0, [all[4].Did] = 2 }));
    }
}
