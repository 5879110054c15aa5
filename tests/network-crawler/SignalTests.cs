using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

internal sealed class SignalTests
{
    private const RelationshipKind Interaction = RelationshipKind.InteractionWeight;
    private const RelationshipKind Affinity = RelationshipKind.EngagementAffinity;
    private const double Close = 1e-4;

    private string _viewer = null!;
    private string _creator = null!;
    private string _item = null!;

    [SetUp]
    public void Name() => (_viewer, _creator, _item) = (Fresh.Did(), Fresh.Did(), Fresh.Name());

    [TestCase(SignalKind.View, 0.01, 0.10)]
    [TestCase(SignalKind.Completion, 0.015, 0.15)]
    [TestCase(SignalKind.Like, 0.05, 0.25)]
    [TestCase(SignalKind.Share, 0.07, 0.20)]
    [TestCase(SignalKind.Comment, 0.04, 0)]
    [TestCase(SignalKind.Save, 0.03, 0.15)]
    [TestCase(SignalKind.Skip, -0.02, -0.15)]
    [TestCase(SignalKind.Hide, -0.10, -0.4)]
    [TestCase(SignalKind.NotInterested, -0.08, 0)]
    [TestCase(SignalKind.Block, -0.14, -0.4)]
    public async Task EachSignalMovesBothEdgesByItsDelta(SignalKind kind, double interaction, double affinity)
    {
        await SendAsync(Signal(SignalKind.Share), Signal(SignalKind.Share));
        await SendAsync(new RecordSignalRequest(Signal(kind)) { Ratio = 0.5 });

        await AssertWeightsAsync(0.14 + interaction, 0.4 + affinity);
    }

    [Test]
    public async Task WeightsDecayAndALateSignalGivesWhatAPunctualOneWould([Values] bool isLate)
    {
        RecordSignalRequest[] signals = [Signal(SignalKind.Like, daysAgo: 30), Signal(SignalKind.Like, daysAgo: 7)];
        await SendAsync(signals[isLate ? 1 : 0]);
        await SendAsync(signals[isLate ? 0 : 1]);

        await AssertWeightsAsync(0.025 + (0.05 * Math.Pow(0.5, 7 / 30.0)), 0.125 + (0.25 * Math.Pow(0.5, 30 / 7.0)));
    }

    [Test]
    public async Task ARequestIdCountsOnceEvenFromCallsAtTheSameMoment()
    {
        var like = new RecordSignalRequest(Signal(SignalKind.Like)) { RequestId = "retry" };
        var replies = await Task.WhenAll(Enumerable.Range(0, 5).Select(_ => SendAsync(like, like)));

        Assert.That(replies.Sum(reply => reply.Counted), Is.EqualTo(1));
        await AssertWeightsAsync(0.05, 0.25);
    }

    [Test]
    public async Task WeightsStayInBoundsAndOnlyFallWithoutSignals([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        for (var batch = 0; batch < 8; batch++)
        {
            var kinds = random.Next(2) == 0
                ? new[] { SignalKind.Share, SignalKind.Like }
                : [SignalKind.Skip, SignalKind.NotInterested, SignalKind.View];
            await SendAsync([.. random.GetItems(kinds, 40)
                .Select(kind => Signal(kind, daysAgo: random.Next(3) == 0 ? random.Next(20_000) : -random.Next(2)))]);
            var (before, after) = (await WeightsAsync(), await WeightsAsync());

            Assert.That(new[] { before.Interaction, before.Affinity }, Is.All.InRange(0.0, 1.0));
            Assert.That(after.Interaction <= before.Interaction && after.Affinity <= before.Affinity);
        }
    }

    [Test]
    public async Task AFollowStartsAWeightAndAnUnfollowHalvesItOnce()
    {
        await Crawler.WriteAsync(RelationshipKind.Follows, _viewer, _creator);
        await AssertWeightsAsync(0.1, 0);

        await Crawler.DeleteAsync(RelationshipKind.Follows, _viewer, _creator);
        await Crawler.DeleteAsync(RelationshipKind.Follows, _viewer, _creator);
        await Crawler.WriteAsync(RelationshipKind.Follows, _viewer, _creator);
        await AssertWeightsAsync(0.05, 0);
    }

    [Test]
    public async Task ABlockCascadesWhollyAndUnblockingRestoresNothing([Range(1, 3)] int seed)
    {
        var (random, bystander) = (new Random(seed), Fresh.Did());
        var items = Enumerable.Range(0, 12)
            .Select(i => (
                Name: i % 3 == 0 ? $"at://{_creator}/app.bsky.feed.post/{i}" : Fresh.Name(),
                Creator: i % 3 == 1 ? bystander : _creator))
            .ToList();
        RecordSignalRequest[] Engage() => [.. items.Select(item => new RecordSignalRequest
        {
            Kind = (SignalKind)random.Next(1, 5),
            Viewer = _viewer,
            Item = item.Name,
            Creator = item.Name.StartsWith("at:", StringComparison.Ordinal) ? "" : item.Creator,
        })];
        await Crawler.WriteAsync(RelationshipKind.Follows, _viewer, _creator);
        await SendAsync(Engage());

        await Task.WhenAll(SendAsync(Engage()), Crawler.WriteAsync(RelationshipKind.Blocked, _viewer, _creator), SendAsync(Engage()));
        await SendAsync(Engage());
        await RpcAssert.FailsAsync(
            Crawler.Edges.WriteRelationshipAsync(new() { Kind = RelationshipKind.Follows, From = _viewer, To = _creator }),
            StatusCode.FailedPrecondition,
            "blocks");
        await Crawler.DeleteAsync(RelationshipKind.Blocked, _viewer, _creator);

        var (affinities, interactions) = (await Crawler.EdgesAsync(Affinity, _viewer), await Crawler.EdgesAsync(Interaction, _viewer));
        Assert.That(items.Select(item => affinities[item.Name] > 0), Is.EqualTo(items.Select(item => item.Creator == bystander)));
        Assert.That((interactions[_creator], interactions[bystander] > 0), Is.EqualTo((0.0, true)));
        Assert.That(await Crawler.EdgesAsync(RelationshipKind.Follows, _viewer), Is.Empty);
        Assert.That((await Crawler.Edges.GetFollowerCountAsync(new() { To = _creator })).Count, Is.Zero);
    }

    [Test]
    public async Task TheFirehoseGivesSignalsOnceForMembersAndTheirFollowsOnly()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(3);
        Crawler.Given(all[0], all[1]);
        await Crawler.AddAsync(all[0]);
        var (post, now) = ($"at://{_creator}/app.bsky.feed.post/3k", DateTimeOffset.UtcNow);
        BusEvent[] events = [.. all.SelectMany(account => new BusEvent[]
        {
            new GraphRecordChanged
            {
                Actor = account.Did,
                Kind = GraphRecordKind.Like,
                RecordKey = "a",
                Revision = "1",
                At = now,
                Subject = post,
            },
            Post(account.Did, "repost/b") with { Kind = PostKind.Repost, Subject = post },
            Post(account.Did, "post/c") with { ReplyTo = post },
            new LinkShared(account.Did, "https://example.com/a", 1, now),
        })];

        await Crawler.Bus.DeliverAsync(Crawler.Host, events);
        await Crawler.Bus.DeliverAsync(Crawler.Host, events);

        foreach (var account in all[..2])
        {
            var affinities = await Crawler.EdgesAsync(Affinity, account.Did);
            Assert.That(
                new[]
                {
                    (await Crawler.EdgesAsync(Interaction, account.Did))[_creator],
                    affinities[post],
                    affinities["https://example.com/a"],
                },
                Is.EqualTo(new[] { 0.16, 0.45, 0.2 }).Within(Close));
        }

        Assert.That(await Crawler.EdgesAsync(Affinity, all[2].Did), Is.Empty);

        PostCreated Post(string author, string path) =>
            new()
            {
                Uri = $"at://{author}/app.bsky.feed.{path}",
                Author = author,
                Kind = PostKind.Post,
                Revision = "1",
                CreatedAt = now,
                Origin = PostOrigin.Live,
                ForFeeds = true,
            };
    }

    [Test]
    public async Task ThePurgePrunesFadedWeightsButNotAHide()
    {
        var (faded, fresh) = (Fresh.Name(), Fresh.Name());
        await SendAsync(
            Signal(SignalKind.Hide, daysAgo: 400),
            new(Signal(SignalKind.View, daysAgo: 47)) { Item = faded },
            new(Signal(SignalKind.View, daysAgo: 46)) { Item = fresh });
        await SendAsync(Signal(SignalKind.Like));

        await Crawler.PurgeAsync(DateTimeOffset.UtcNow);

        var affinities = await Crawler.EdgesAsync(Affinity, _viewer);
        Assert.That(affinities.Keys, Is.EquivalentTo(new[] { _item, fresh }));
        Assert.That(affinities[_item], Is.Zero);
        Assert.That(await Crawler.EdgesAsync(RelationshipKind.Hidden, _viewer), Does.ContainKey(_item));
    }

    private RecordSignalRequest Signal(SignalKind kind, int daysAgo = 0) =>
        new()
        {
            Kind = kind,
            Viewer = _viewer,
            Creator = _creator,
            Item = _item,
            OccurredAt = DateTimeOffset.UtcNow.AddDays(-daysAgo).ToTimestamp(),
        };

    private static Task<RecordSignalsResponse> SendAsync(params RecordSignalRequest[] signals) =>
        Crawler.Signals.BatchRecordSignalsAsync(new() { Requests = { signals } }).ResponseAsync;

    private async Task<(double Interaction, double Affinity)> WeightsAsync() =>
        ((await Crawler.EdgesAsync(Interaction, _viewer)).GetValueOrDefault(_creator),
            (await Crawler.EdgesAsync(Affinity, _viewer)).GetValueOrDefault(_item));

    private async Task AssertWeightsAsync(double interaction, double affinity)
    {
        var weights = await WeightsAsync();
        Assert.That(new[] { weights.Interaction, weights.Affinity }, Is.EqualTo(new[] { interaction, affinity }).Within(Close));
    }
}
