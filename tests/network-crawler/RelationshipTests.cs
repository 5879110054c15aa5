using Grpc.Core;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

internal sealed class RelationshipTests
{
    private const RelationshipKind Follows = RelationshipKind.Follows;

    [Test]
    public async Task ForwardListsReverseListsAndCountersAgreeAfterAnyWrites([Range(1, 3)] int seed)
    {
        var random = new Random(seed);
        string[] accounts = [.. Enumerable.Range(0, 6).Select(_ => Fresh.Did())];
        HashSet<(string From, string To)> expected = [];
        var scripts = accounts.Select(from => Enumerable.Range(0, 12)
            .Select(_ => (IsWrite: random.Next(3) > 0, From: from, To: random.GetItems([.. accounts.Except([from])], 3)))
            .ToList()).ToList();
        foreach (var step in scripts.SelectMany(script => script))
        {
            Array.ForEach(step.To, to => _ = step.IsWrite ? expected.Add((step.From, to)) : expected.Remove((step.From, to)));
        }

        await Task.WhenAll(scripts.Select(async script =>
        {
            foreach (var (isWrite, from, targets) in script)
            {
                await (isWrite
                    ? Crawler.Edges.BatchWriteRelationshipsAsync(new()
                    {
                        Requests = { targets.Select(to => new WriteRelationshipRequest { Kind = Follows, From = from, To = to }) },
                    })
                    : Crawler.Edges.BatchDeleteRelationshipsAsync(new()
                    {
                        Requests = { targets.Select(to => new DeleteRelationshipRequest { Kind = Follows, From = from, To = to }) },
                    }));
            }
        }));

        foreach (var account in accounts)
        {
            var followers = expected.Where(edge => edge.To == account).Select(edge => edge.From).ToList();
            Assert.That(
                (await Crawler.EdgesAsync(Follows, account)).Keys,
                Is.EquivalentTo(expected.Where(edge => edge.From == account).Select(edge => edge.To)));
            Assert.That(await FollowersByPagesOfTwoAsync(account), Is.EquivalentTo(followers));
            Assert.That((await Crawler.Edges.GetFollowerCountAsync(new() { To = account })).Count, Is.EqualTo(followers.Count));
        }

        await Eventually.That(
            () => Crawler.Bus.Recorded<FollowChanged>(e => accounts.Contains(e.Follower)).GroupBy(e => (e.Follower, e.Target))
                .Where(history => history.MaxBy(e => e.Version)!.Following).Select(history => history.Key).ToList(),
            Is.EquivalentTo(expected));
    }

    [Test]
    public async Task WritingAnEdgeAgainUpdatesOnlyItsTimeAndMetadata()
    {
        var write = new WriteRelationshipRequest
        {
            Kind = Follows,
            From = Fresh.Did(),
            To = Fresh.Did(),
            Metadata = "first",
            UpdatedAt = new() { Seconds = 1000 },
        };
        await Crawler.Edges.WriteRelationshipAsync(write);
        await Crawler.Edges.WriteRelationshipAsync(new(write) { Metadata = new string('é', 2048), UpdatedAt = new() { Seconds = 2000 } });

        var edge = await Crawler.Edges.GetRelationshipAsync(new() { Kind = Follows, From = write.From, To = write.To });
        Assert.That((edge.Weight, edge.Metadata.Length, edge.UpdatedAt.Seconds), Is.EqualTo((1.0, 2048, 2000)));
        Assert.That((await Crawler.Edges.GetFollowerCountAsync(new() { To = write.To })).Count, Is.EqualTo(1));
    }

    [Test]
    public async Task TheHeaviestFollowsAreThoseMostInteractedWith()
    {
        var (viewer, light, heavy) = (Fresh.Did(), Fresh.Did(), Fresh.Did());
        await Crawler.WriteAsync(Follows, viewer, heavy);
        await Crawler.WriteAsync(Follows, viewer, light);
        await Crawler.Signals.RecordSignalAsync(new() { Kind = SignalKind.Like, Viewer = viewer, Creator = heavy });

        var top = (await Crawler.Edges.ListTopRelationshipsAsync(new() { Kind = Follows, From = viewer, Limit = 1 }))
            .Relationships.Single();
        Assert.That(top.To, Is.EqualTo(heavy));
        Assert.That(top.Weight, Is.EqualTo(0.15).Within(1e-4));
    }

    [TestCase(RelationshipKind.MutedDomain, " https://WWW.Example.com/a ", "example.com")]
    [TestCase(RelationshipKind.MutedPhrase, " World   CUP ", "world cup")]
    [TestCase(RelationshipKind.Saved, "http://www.example.com/a/?utm_source=x", "https://example.com/a")]
    public async Task AValueAsPeopleTypeItIsStoredInOneSpelling(RelationshipKind kind, string typed, string stored) =>
        Assert.That(
            (await Crawler.Edges.WriteRelationshipAsync(new() { Kind = kind, From = Fresh.Did(), To = typed })).To, Is.EqualTo(stored));

    [Test]
    public async Task ABadWriteNamesItsFieldAndItsBatchWritesNothing()
    {
        var good = new WriteRelationshipRequest { Kind = Follows, From = Fresh.Did(), To = Fresh.Did() };
        (WriteRelationshipRequest Write, string Field)[] faults =
        [
            (new(good) { Kind = RelationshipKind.Unspecified }, "kind"),
            (new(good) { Kind = (RelationshipKind)99 }, "kind"),
            (new(good) { Kind = RelationshipKind.InteractionWeight }, "kind"),
            (new(good) { To = "not a did" }, "to"),
            (new(good) { Kind = RelationshipKind.Blocked, To = "name.bsky.social" }, "to"),
            (new(good) { To = good.From }, "to"),
            (new(good) { Kind = RelationshipKind.Saved, To = "a\0b" }, "to"),
            (new(good) { Metadata = new string('x', 4097) }, "metadata"),
        ];
        foreach (var (write, field) in faults)
        {
            await RpcAssert.FailsAsync(
                Crawler.Edges.BatchWriteRelationshipsAsync(new() { Requests = { good, write } }),
                StatusCode.InvalidArgument,
                $"requests[1].{field}");
        }

        Assert.That(await Crawler.EdgesAsync(Follows, good.From), Is.Empty);
    }

    private static async Task<List<string>> FollowersByPagesOfTwoAsync(string account)
    {
        List<string> followers = [];
        var request = new ListRelationshipsRequest { Kind = Follows, To = account, PageSize = 2 };
        do
        {
            var page = await Crawler.Edges.ListRelationshipsAsync(request);
            followers.AddRange(page.Relationships.Select(edge => edge.From));
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken != "");
        return followers;
    }
}
