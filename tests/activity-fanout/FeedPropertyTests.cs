using Weir.Contracts.Messages;
using Weir.Internal.V1;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

internal sealed class FeedPropertyTests
{
    /// <summary>Even seeds apply three batches at a time, as replicas would. Chunked fan-outs and trimming run throughout.</summary>
    [Test]
    public async Task ForAnyOrderAndRepetitionEveryFeedEqualsTheObviousJoin([Range(1, 12)] int seed)
    {
        var random = new Random(seed);
        var (viewers, actors) = (Dids(Threshold + 3), Dids(4));
        string[] collections = [CollectionOf(actors[0]), CollectionOf(actors[1])];
        var history = History(random, viewers, actors, collections);

        var deliveries = history.Concat(history.Where(_ => random.Next(4) == 0)).ToArray();
        random.Shuffle(deliveries);
        var replicas = new ParallelOptions { MaxDegreeOfParallelism = seed % 2 == 0 ? 3 : 1 };
        await Parallel.ForEachAsync(deliveries.Chunk(random.Next(3, 12)), replicas, async (batch, _) => await ApplyAsync(batch));

        var model = new ObviousJoin(history);
        (FeedQuery Query, List<string> Expected)[] feeds =
        [
            .. viewers.Select(viewer => (Following(viewer), model.FollowingFeed(viewer))),
            .. actors.Select(actor => (By(actor), model.Feed([actor]))),
            .. collections.Select(collection => (In(collection), model.Feed([collection]))),
        ];
        Assert.That(feeds.Max(feed => feed.Expected.Count), Is.GreaterThan(MaxEntries));
        foreach (var (query, expected) in feeds)
        {
            Assert.That((await ReadAsync(query, random.Next(1, 8))).Select(ObviousJoin.Describe), Is.EqualTo(expected), $"{query}");
            Assert.That((await Client.ReadFeedAsync(new() { Query = query, IncludeTotal = true })).TotalSize, Is.EqualTo(expected.Count));
        }
    }

    private static List<BusEvent> History(Random random, string[] viewers, string[] actors, string[] collections)
    {
        var history = new List<BusEvent>();
        foreach (var target in actors.Concat(collections))
        {
            // From hardly followed to well over the threshold.
            var appeal = 0.2 + (0.8 * random.NextDouble());
            foreach (var viewer in viewers.Where(_ => random.NextDouble() < appeal))
            {
                var changes = random.GetItems([1, 1, 1, 2, 3], 1)[0];
                history.AddRange(Enumerable.Range(1, changes).Select(n => Follow(viewer, target, n) with { Following = n % 2 == 1 }));
            }
        }

        List<PostCreated> posts = [Post(actors[0], 0)];
        List<PostCreated> reposts = [];
        List<CardSaved> cards = [Card(actors[0], 0)];
        List<CardSaved> entries = [];
        for (var step = 0; step < 45; step++)
        {
            // Few distinct times, so that many tie and many fall on the edge of the merge window.
            var (actor, at, post, card) = (Any(actors), 60 * random.Next(8), Any(posts), Any(cards));
            switch (random.Next(10))
            {
                case 0 or 1:
                    posts.Add(Post(actor, at));
                    break;
                case 2:
                    posts.Add(random.Next(2) == 0 ? Quote(actor, post, at) : Post(actor, at) with { ReplyTo = post.Uri });
                    break;
                case 3 or 4 or 5:
                    reposts.Add(Repost(actor, post, at));
                    break;
                case 6:
                    cards.Add(Card(actor, at));
                    break;
                default:
                    entries.Add(Collect(random.Next(4) == 0 ? actor : card.Actor, card, Any(collections), at));
                    break;
            }
        }

        history.AddRange([.. posts, .. reposts, .. cards, .. entries]);
        history.AddRange(posts.Concat(reposts).Where(_ => random.Next(6) == 0).Select(Delete));
        history.AddRange(cards.Concat(entries).Where(_ => random.Next(6) == 0).Select(Remove));
        history.Add(new AccountChanged(actors[3], AccountChange.Hidden, At(1)));
        history.Add(new AccountChanged(actors[3], AccountChange.Restored, At(random.Next(3) == 0 ? 0 : 2)));
        return history;

        T Any<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
    }
}
