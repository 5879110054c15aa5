using System.Text.Json.Nodes;
using Weir.Contracts;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;

namespace Weir.FirehoseIngest.Tests;

internal sealed class LookUpTests : IngestFixture
{
    [OneTimeSetUp]
    public async Task Connect()
    {
        Sim = await Simulation.StartAsync();
        await ConnectAsync();
    }

    [Test]
    public async Task ARepostOfAQuoteBringsBothLevelsAndThenTheirDeletion()
    {
        var (reader, quoter, writer) = (await WatchedAsync(), Sim.Bluesky.CreateAccount(), Sim.Bluesky.CreateAccount());
        var original = writer.Share("https://example.com/story");
        var quote = quoter.Post(new PostDraft { Quoted = original, Card = new LinkCard("https://example.org/reply", "A reply") });

        Assert.That((await PublishedAsync(reader.Repost(quote))).Subject, Is.EqualTo(quote.Uri));
        var (first, second) = (await PublishedAsync(quote), await PublishedAsync(original));
        Assert.That(
            (first.Origin, first.Subject, first.Links[0].Url), Is.EqualTo((PostOrigin.LookUp, original.Uri, "https://example.org/reply")));
        Assert.That(
            (second.Origin, second.ForFeeds, second.Links[0].Url), Is.EqualTo((PostOrigin.LookUp, true, "https://example.com/story")));

        var unrelated = writer.Share("https://example.com/other");
        original.Delete();
        quoter.Deactivate();
        await Bus.WaitForAsync<PostDeleted>(deleted => deleted.Uri == original.Uri);
        await Bus.WaitForAsync<AccountChanged>(change => change.Did == quoter.Did);
        Assert.That(PostsBy(writer).Select(post => post.Uri), Has.None.EqualTo(unrelated.Uri));
    }

    [TestCase(30, new[] { 2, 29 })]
    [TestCase(1, new[] { 2 })]
    [TestCase(null, new[] { 2, 29, 31 })]
    public async Task ACitedAuthorIsKeptForAsLongAsAnyShare(int? popularDays, int[] keptAges)
    {
        var (prefix, now) = (Fresh.Did(), DateTimeOffset.UtcNow);
        await Servers.QueryAsync<int>(
            """
            INSERT INTO firehose_ingest.cited_authors (did, cited_at)
            SELECT $1 || age, now() - age * interval '1 day' FROM unnest(ARRAY[2, 29, 31]) AS age
            """,
            prefix);
        var purge = new PurgeRequested
        {
            RunId = Guid.NewGuid(),
            Owner = ServiceNames.FirehoseIngest,
            AsOf = now,
            Cutoff = now.AddDays(-3),
            PopularCutoff = popularDays is { } days ? now.AddDays(-days) : null,
        };

        await Bus.PublishAsync(purge);
        await Bus.WaitForAsync<PurgeCompleted>(report => report.RunId == purge.RunId);

        Assert.That(
            await Servers.QueryAsync<string>("SELECT did FROM firehose_ingest.cited_authors WHERE starts_with(did, $1)", prefix),
            Is.EquivalentTo(keptAges.Select(age => prefix + age)));
    }

    [Test]
    public async Task PostsAreAskedForOnceAndTwentyFiveAtATime()
    {
        var (reader, writer) = (await WatchedAsync(), Sim.Bluesky.CreateAccount());
        var posts = Enumerable.Range(0, 60).Select(index => writer.Share($"https://example.com/{index}")).ToList();
        var own = reader.Share("https://example.com/own");
        posts.Concat(posts).Append(own).ToList().ForEach(post => reader.Repost(post));

        await Eventually.That(() => PostsBy(writer).Count, Is.EqualTo(60));
        var sizes = Sim.Requests.Matching("getPosts", writer.Did).Select(request => request.Target.Split(writer.Did).Length - 1).ToList();
        Assert.That((sizes.Sum(), sizes.Max()), Is.EqualTo((60, 25)));
        Assert.That(Sim.Requests.Count("getPosts", own.Uri), Is.Zero);
    }

    [Test]
    public async Task APostThatWentOutForItsLinksGoesAgainWhenAFeedNeedsIt()
    {
        var post = (await WatchedAsync(FilterTier.Outer)).Share("https://example.com/");
        (await WatchedAsync()).Repost(post);

        await Eventually.That(() => PostsBy(post.Author).Select(made => made.ForFeeds), Is.EqualTo([false, true]));
    }

    [Test]
    public async Task AFailingAppViewDelaysOnlyTheLookUp()
    {
        var (reader, post) = (await WatchedAsync(), Sim.Bluesky.CreateAccount().Share("https://example.com/"));
        using (Sim.Faults.Inject(Fault.Json("{}"), "getPosts", post.Uri))
        {
            reader.Repost(post);
            await Eventually.That(() => Sim.Requests.Count("getPosts", post.Uri), Is.Positive);
            await PublishedAsync(reader.Post("Meanwhile"));
            Assert.That((await StatusAsync()).LookUpQueueDepth, Is.EqualTo(1));
        }

        await PublishedAsync(post);
    }

    [Test]
    public async Task APostThatTheAppViewHasNotIndexedYetIsAskedForAgain()
    {
        var post = Sim.Bluesky.CreateAccount().Share("https://example.com/");
        Sim.Faults.Inject(Fault.Json("""{"posts":[]}"""), times: 1, "getPosts", post.Uri);
        (await WatchedAsync()).Repost(post);

        await PublishedAsync(post);
    }

    [Test]
    public async Task AnEntryForAnOldCardBringsTheCard()
    {
        var saver = await WatchedAsync();
        var card = Sim.Bluesky.OffStream(() => saver.SaveToSemble("https://example.com/old", "Old", DateTimeOffset.UtcNow.AddYears(-1)));
        var entry = saver.AddToSembleCollection(card, saver.CreateSembleCollection("Mine"));

        Assert.That((await Bus.WaitForAsync<CardSaved>(saved => saved.Uri == entry.Uri)).Card, Is.EqualTo(card.Uri));
        var found = await Bus.WaitForAsync<CardSaved>(saved => saved.Uri == card.Uri);
        Assert.That((found.Origin, found.Link), Is.EqualTo((PostOrigin.LookUp, new PostLink("https://example.com/old", "Old"))));
    }

    [Test]
    public async Task APdsThatAsksForAnHourPutsOffOnlyItsOwnCards()
    {
        var (paused, other) = (await WatchedAsync(), await WatchedAsync());
        var endPause = PausePdsOf(paused);

        var late = CollectAnOldCard(paused);
        await Eventually.That(
            () => Servers.QueryAsync<string>("SELECT uri FROM firehose_ingest.look_ups WHERE due_at > now() + interval '50 minutes'"),
            Is.EqualTo([late.Uri]));
        var prompt = CollectAnOldCard(other);
        await Bus.WaitForAsync<CardSaved>(saved => saved.Uri == prompt.Uri);

        await endPause();
        await Servers.QueryAsync<int>("UPDATE firehose_ingest.look_ups SET due_at = now() WHERE uri = $1", late.Uri);
        await Bus.WaitForAsync<CardSaved>(saved => saved.Uri == late.Uri);
        await Eventually.That(async () => (await StatusAsync()).LookUpQueueDepth, Is.Zero);

        RepoRecord CollectAnOldCard(Account saver)
        {
            var card = Sim.Bluesky.OffStream(() => saver.SaveToSemble("https://example.com/old"));
            saver.AddToSembleCollection(card, saver.CreateSembleCollection("Mine"));
            return card;
        }
    }

    [Test]
    public async Task AnEntryInAnothersCollectionCountsOnlyWhereThatIsAllowed()
    {
        var (saver, owner) = (await WatchedAsync(), Sim.Bluesky.CreateAccount());
        var card = saver.SaveToSemble("https://example.com/");
        var shared = owner.Put(
            Collections.SembleCollection, new() { ["accessType"] = "CLOSED", ["collaborators"] = new JsonArray(saver.Did) });
        RepoRecord[] collections = [owner.CreateSembleCollection("Closed"), owner.CreateSembleCollection("Open", open: true), shared];
        Array.ForEach(collections, collection => saver.AddToSembleCollection(card, collection));

        await Eventually.That(() => Sim.Requests.Count("getRecord", owner.Did), Is.EqualTo(3));
        await Eventually.That(async () => (await StatusAsync()).LookUpQueueDepth, Is.Zero);
        await Eventually.That(
            () => Bus.Recorded<CardSaved>(saved => saved.Card == card.Uri).Select(saved => saved.Collection),
            Is.EquivalentTo(new[] { null, collections[1].Uri, shared.Uri }));
    }
}
