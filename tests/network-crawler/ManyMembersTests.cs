using Weir.Internal.V1;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

internal sealed class ManyMembersTests
{
    [Test]
    public async Task AFollowAdjustsOneAccountForEachMemberAndHasItBackfilledOnce()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(5);
        var (members, follows, far) = (all[..2], all[2..4], all[4]);
        Crawler.Given(follows[0], far);
        foreach (var member in members)
        {
            Crawler.Given(member, follows);
            await Crawler.AddAsync(member);
        }

        await SettledAsync(Crawler);
        var derivedAt = await DerivedAtAsync();

        follows[1].Follow(far);
        await Crawler.ForwardStreamAsync();

        await Eventually.That(() => Crawler.TierAsync(far.Did), Is.EqualTo(FilterTier.Outer));
        foreach (var member in members)
        {
            var network = await new ViewerService.ViewerServiceClient(Crawler.Host.Grpc())
                .GetViewerNetworkAsync(new() { Viewer = NameId.Of(member.Did) });
            Assert.That(network.SecondDegree, Is.EqualTo([NameId.Of(far.Did)]));
            Assert.That(
                network.Paths.Select(path => network.Sources[path]), Is.EquivalentTo(follows.Select(follow => NameId.Of(follow.Did))));
            Assert.That((await Crawler.ReadyAsync(member)).SecondDegree, Is.EqualTo(1));
        }

        Assert.That(await DerivedAtAsync(), Is.EqualTo(derivedAt));
        await Eventually.That(
            () => Crawler.Bus.Recorded<NetworkChanged>(change => change.Joined.Any(account => account.Did == far.Did)),
            Has.Count.EqualTo(1));

        follows[1].Unfollow(far);
        await Crawler.ForwardStreamAsync();
        await Eventually.That(() => Crawler.TierAsync(far.Did), Is.EqualTo(FilterTier.None));

        Task<List<DateTimeOffset>> DerivedAtAsync() => Crawler.Environment.QueryAsync<DateTimeOffset>(
            "SELECT derived_at FROM network_crawler.networks WHERE member_id = ANY($1) ORDER BY member_id",
            members.Select(member => NameId.Of(member.Did)).ToArray());
    }

    [Test]
    public async Task TwoReplicasKeepCappedNetworksEqualToAFreshCrawl([Values(5, 150)] int cap)
    {
        await using var rig = await Rig.StartAsync(new() { ["Network:MaxSecondDegree"] = $"{cap}" });
        await using var replica = await rig.StartReplicaAsync();
        var random = new Random(cap);
        var (members, follows, far) =
            (rig.World.Bluesky.CreateAccounts(4), rig.World.Bluesky.CreateAccounts(6), rig.World.Bluesky.CreateAccounts(260));
        Array.ForEach(follows, follow => rig.Given(follow, [.. far.Where(_ => random.Next(2) == 0)]));
        foreach (var (index, member) in members.Index())
        {
            rig.Given(member, [.. follows.Except([follows[index]])]);
            await rig.AddAsync(member);
        }

        List<RepoRecord> made = [];
        for (var round = 0; round < 5; round++)
        {
            for (var change = 0; change < 2; change++)
            {
                var follow = follows[random.Next(follows.Length)];
                made.Add(follow.Follow(far.Except(follow.Follows()).OrderBy(_ => random.Next()).First()));
            }

            made[round].Delete();
            await rig.Bus.PublishAsync(rig.TakeStream());
            foreach (var member in members)
            {
                var best = member.Follows().SelectMany(follow => follow.Follows())
                    .CountBy(account => account.Did)
                    .Where(account => account.Value >= 2)
                    .OrderByDescending(account => account.Value)
                    .ThenBy(account => NameId.Of(account.Key))
                    .Take(cap)
                    .Select(account => $"{account.Key} {account.Value}");
                await Eventually.That(() => SecondDegreeAsync(rig, member), Is.EqualTo(best.Order().ToList()));
            }
        }

        Assert.That((await rig.ReadyAsync(members[0])).CutByCap, Is.Positive);
    }

    [Test]
    public async Task AnAbsentMemberCostsNothingAndIsCurrentOnComingBack()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(6);
        var (member, follows, known, later, dropped) = (all[0], all[1..3], all[3], all[4], all[5]);
        Crawler.Given(member, follows);
        Array.ForEach(follows, follow => Crawler.Given(follow, known, dropped));
        await Crawler.AddAsync(member);
        await Eventually.That(() => Crawler.TierAsync(known.Did), Is.EqualTo(FilterTier.Outer));

        await Crawler.Environment.QueryAsync<int>(
            "UPDATE network_crawler.members SET read_at = now() - interval '22 days' WHERE did = $1", member.Did);
        Crawler.Host.Get<Shared.Hosting.WorkSignal<Crawl.Members.Readership>>().Set();
        await Eventually.That(() => Crawler.TierAsync(known.Did), Is.EqualTo(FilterTier.None));
        Array.ForEach(follows, follow => follow.Follow(later));
        follows[0].Unfollow(dropped);
        await Crawler.ForwardStreamAsync();
        await SettledAsync(Crawler);

        Assert.That(await Crawler.TierAsync(later.Did), Is.EqualTo(FilterTier.None));
        Assert.That(Crawler.World.Requests.Count("getFollows", follows[0].Did), Is.EqualTo(1));
        Assert.That(await Crawler.NetworkOfAsync(member), Does.ContainKey(known.Did).And.ContainKey(later.Did));
        await Eventually.That(() => Crawler.NetworkOfAsync(member), Does.Not.ContainKey(dropped.Did));
        await Eventually.That(() => Crawler.TierAsync(later.Did), Is.EqualTo(FilterTier.Outer));
    }

    [Test]
    public async Task AnEndlessListHoldsBackNeitherReadinessNorBackfill()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(5);
        var (member, mass, far) = (all[0], all[3], all[4]);
        Crawler.Given(member, all[1..4]);
        Array.ForEach(all[1..3], follow => Crawler.Given(follow, far));
        var pages = 0;
        using var endless = Crawler.World.Faults.Inject(
            context => (++pages > 60 ? Fault.Hang : Fault.Json($$"""{"follows":[],"cursor":"{{pages}}"}"""))(context),
            "getFollows",
            mass.Did);

        await Crawler.AddAsync(member);

        await Crawler.Bus.WaitForAsync<NetworkChanged>(change => change.Joined.Any(account => account.Did == far.Did));
        await Crawler.Members.RemoveMemberAsync(new() { Actor = member.Did });
    }

    private static async Task<List<string>> SecondDegreeAsync(Rig rig, Account member) =>
    [
        .. (await rig.NetworkOfAsync(member)).Where(account => account.Value > 0)
            .Select(account => $"{account.Key} {account.Value}")
            .Order(),
    ];

    private static async Task SettledAsync(Rig rig) => await Eventually.That(
        () => rig.Environment.QueryAsync<long>(
            """
            SELECT (SELECT count(*) FROM network_crawler.network_changes) + (SELECT count(*) FROM network_crawler.list_changes)
                + (SELECT count(*) FROM network_crawler.filter_changes)
                + (SELECT count(*) FROM network_crawler.members WHERE is_stale AND NOT is_dormant)
            """),
        Is.EqualTo([0]));
}
