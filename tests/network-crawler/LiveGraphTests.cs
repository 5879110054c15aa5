using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

internal sealed class LiveGraphTests
{
    [Test]
    public async Task AFollowAndItsUndoingNeedNoRecrawlButAnUnknownRecordKeyDoes()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(4);
        var (member, far) = (all[0], all[3]);
        Crawler.Given(member, all[1], all[2]);
        Crawler.Given(all[1], far);
        await Crawler.AddAsync(member);

        all[2].Follow(far);
        await Crawler.ForwardStreamAsync();
        await Eventually.That(() => Crawler.NetworkOfAsync(member), Does.ContainKey(far.Did).WithValue(2));
        all[2].Unfollow(far);
        await Crawler.ForwardStreamAsync();
        await Eventually.That(() => Crawler.NetworkOfAsync(member), Does.Not.ContainKey(far.Did));
        Assert.That(Crawler.World.Requests.Count("getFollows", all[2].Did), Is.EqualTo(1));

        member.Unfollow(all[1]);
        await Crawler.ForwardStreamAsync();
        await Crawler.Bus.WaitForAsync<FollowChanged>(e => e.Follower == member.Did && e.Target == all[1].Did && !e.Following);
    }

    [Test]
    public async Task ANetworkKeptUpByLiveChangesEqualsAFreshCrawl([Range(1, 4)] int seed)
    {
        var random = new Random(seed);
        var all = Crawler.World.Bluesky.CreateAccounts(12);
        var member = all[0];
        Array.ForEach(all, account => Crawler.Given(account, [.. all.Where(other => other != account && random.Next(3) == 0)]));
        await Crawler.AddAsync(member);

        for (var round = 0; round < 3; round++)
        {
            for (var change = 0; change < 15; change++)
            {
                // Following twice leaves two records, and deleting one of those must not end the follow.
                var (actor, subject) = (all[random.Next(2) * random.Next(all.Length)], all[random.Next(1, all.Length)]);
                if (random.Next(2) == 0 && actor.Records(Collections.Follow) is { Count: > 0 } records)
                {
                    records[random.Next(records.Count)].Delete();
                }
                else if (actor != subject)
                {
                    actor.Follow(subject);
                }
            }

            GraphRecordChanged[] stream = [.. Crawler.TakeStream().SelectMany(record => Enumerable.Repeat(record, random.Next(1, 3)))];
            random.Shuffle(stream);
            await Crawler.Bus.DeliverAsync(Crawler.Host, stream);
        }

        var first = member.Follows();
        var expected = first.SelectMany(source => source.Follows()).Where(account => account != member && !first.Contains(account))
            .CountBy(account => account.Did)
            .Where(account => account.Value >= 2)
            .Concat(first.Select(account => KeyValuePair.Create(account.Did, 0)));
        await Eventually.That(() => Crawler.NetworkOfAsync(member), Is.EquivalentTo(expected.ToList()), TimeSpan.FromSeconds(30));
    }

    [Test]
    public async Task APdsThatAsksForAnHourHoldsUpNoOtherMember()
    {
        var (paused, other) = (Crawler.World.Bluesky.CreateAccount(), Crawler.World.Bluesky.CreateAccount());
        var pds = $"http://{Fresh.Name()}.localhost:{Crawler.World.Url.Port}";
        var document = $$"""{"id":"{{paused.Did}}","service":[{"id":"#atproto_pds","serviceEndpoint":"{{pds}}"}]}""";
        Crawler.World.Faults.Inject(Fault.Json(document), $"/{paused.Did}");
        Crawler.World.Faults.Inject(Fault.TooManyRequests(3600), "listRecords", paused.Did);

        await Crawler.AddAsync(paused);
        await Crawler.AddAsync(other);

        Assert.That(Crawler.World.Requests.Count("listRecords", paused.Did), Is.EqualTo(1));
    }

    [Test]
    public async Task BlocksComeFromThePdsAndTheStream()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(3);
        Crawler.Given(all[0], all[2]);
        Crawler.World.Bluesky.OffStream(() => all[0].Block(all[1]));
        await Crawler.AddAsync(all[0]);
        Assert.That((await Crawler.EdgesAsync(RelationshipKind.Blocked, all[0].Did)).Keys, Is.EquivalentTo(new[] { all[1].Did }));

        all[0].Unblock(all[1]);
        all[0].Block(all[2]);
        await Crawler.ForwardStreamAsync();

        Assert.That((await Crawler.EdgesAsync(RelationshipKind.Blocked, all[0].Did)).Keys, Is.EquivalentTo(new[] { all[2].Did }));
        Assert.That(await Crawler.EdgesAsync(RelationshipKind.Follows, all[0].Did), Is.Empty);
    }

    [Test]
    public async Task ARecrawlNeitherRemovesWhatTheApiWroteNorRestoresWhatABlockTook()
    {
        var all = Crawler.World.Bluesky.CreateAccounts(4);
        var member = all[0];
        Crawler.Given(member, all[1], all[2]);
        await Crawler.AddAsync(member);
        await Crawler.WriteAsync(RelationshipKind.Follows, member.Did, all[1].Did);
        await Crawler.WriteAsync(RelationshipKind.Follows, member.Did, all[3].Did);
        await Crawler.WriteAsync(RelationshipKind.Blocked, member.Did, all[2].Did);
        await Crawler.DeleteAsync(RelationshipKind.Blocked, member.Did, all[2].Did);
        Crawler.World.Bluesky.OffStream(() => member.Unfollow(all[1]));

        await Crawler.Networks.RefreshNetworkAsync(new() { Viewer = member.Did });
        await Crawler.ReadyAsync(member);

        Assert.That(
            (await Crawler.EdgesAsync(RelationshipKind.Follows, member.Did)).Keys, Is.EquivalentTo(new[] { all[1].Did, all[3].Did }));
    }

    [Test]
    public async Task ASembleFollowOfACollectionIsASubscription()
    {
        var (actor, collection) = (Fresh.Did(), $"at://{Fresh.Did()}/network.cosmik.collection/3k");
        var follow = new GraphRecordChanged
        {
            Actor = actor,
            Kind = GraphRecordKind.SembleFollow,
            RecordKey = "a",
            Revision = "1",
            At = DateTimeOffset.UtcNow,
            Subject = collection,
        };
        await Crawler.Bus.DeliverAsync(Crawler.Host, follow);
        Assert.That(await Crawler.EdgesAsync(RelationshipKind.Subscribed, actor), Does.ContainKey(collection));

        await Crawler.Bus.DeliverAsync(Crawler.Host, follow with { Revision = "2", Subject = null }, follow);
        Assert.That(await Crawler.EdgesAsync(RelationshipKind.Subscribed, actor), Is.Empty);
    }
}
