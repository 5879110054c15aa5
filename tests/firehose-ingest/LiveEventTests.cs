using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;

namespace Weir.FirehoseIngest.Tests;

/// <summary>Runs alone, since <c>/metrics</c> mixes the counts of every service in the process.</summary>
[NonParallelizable]
internal sealed class LiveEventTests : IngestFixture
{
    [OneTimeSetUp]
    public async Task Connect()
    {
        Sim = await Simulation.StartAsync();
        await ConnectAsync();
    }

    [Test]
    public async Task APostIsCreatedEditedAndDeletedAtRisingRevisions()
    {
        var author = await WatchedAsync();
        var post = author.Post(new PostDraft("Look") { Card = new LinkCard("https://example.com/a", "A title"), SelfLabels = ["nudity"] });
        post.Edit(new PostDraft("Never mind"));
        post.Delete();

        var created = await Bus.WaitForAsync<PostCreated>(made => made.Uri == post.Uri && !made.IsEdit);
        var edited = await Bus.WaitForAsync<PostCreated>(made => made.Uri == post.Uri && made.IsEdit);
        var deleted = await Bus.WaitForAsync<PostDeleted>(made => made.Uri == post.Uri);
        Assert.That(
            (created.Text, created.Origin, created.ForFeeds, created.Labels[0]), Is.EqualTo(("Look", PostOrigin.Live, true, "nudity")));
        Assert.That(await Ingest.Ops.GetStringAsync(created.Links.Single().ImageUrl), Does.StartWith("<svg"));
        Assert.That(edited.Links, Is.Empty);
        Assert.That(
            new[] { created.Revision, edited.Revision, deleted.Revision },
            Is.Unique.And.Ordered.Using((IComparer<string>)StringComparer.Ordinal));
    }

    [Test]
    public async Task EachTierGivesWhatItIsWantedFor()
    {
        Account[] accounts = [await WatchedAsync(), await WatchedAsync(FilterTier.Outer), await WatchedAsync()];
        var (inner, outer, dropped) = (accounts[0], accounts[1], accounts[2]);
        await SetTierAsync(dropped, FilterTier.None);
        foreach (var account in accounts)
        {
            account.Like(account.Post("No link"));
            account.Share("https://example.com/");
            account.Follow(inner).Delete();
            account.Block(outer);
        }

        await DrainAsync();
        Assert.That(PostsBy(inner).Select(post => post.ForFeeds), Is.EqualTo([true, true]));
        Assert.That(PostsBy(outer).Select(post => (post.Links.Count, post.ForFeeds)), Is.EqualTo([(1, false)]));
        Assert.That(PostsBy(dropped), Is.Empty);
        Assert.That(
            Bus.Recorded<GraphRecordChanged>(change => accounts.Any(account => account.Did == change.Actor))
                .Select(change => (change.Actor, change.Kind, change.Subject)),
            Is.EquivalentTo(new (string, GraphRecordKind, string?)[]
            {
                (inner.Did, GraphRecordKind.Like, PostsBy(inner)[0].Uri),
                (inner.Did, GraphRecordKind.Follow, inner.Did),
                (inner.Did, GraphRecordKind.Follow, null),
                (inner.Did, GraphRecordKind.Block, outer.Did),
            }));
    }

    [Test]
    public async Task AnAccountIsRenamedHiddenRestoredAndDeleted()
    {
        var account = await WatchedAsync(FilterTier.Outer);
        account.Rename("New.Example.test", announce: true);
        account.Rename("unannounced.test");
        account.Deactivate("throttled");
        account.Reactivate();
        account.SetProfile("A name");
        account.HideFromRecommendations().Delete();
        account.DeleteAccount();

        await Eventually.That(
            () => Bus.Recorded<AccountChanged>(change => change.Did == account.Did).Select(change => $"{change.Change} {change.Handle}"),
            Is.EqualTo(["Identity new.example.test", "Identity ", "Hidden ", "Restored ", "Deleted "]));
        await Eventually.That(
            () => Bus.Recorded<ProfileRecordChanged>(change => change.Did == account.Did).Select(change => change.HideFromRecommendations),
            Is.EqualTo(new bool?[] { null, true, false }));
    }

    [Test]
    public async Task BadFramesAreCountedAndSkippedOnTheSameSocket()
    {
        var author = await WatchedAsync();
        var connections = Sim.Requests.Count("subscribeEvents");
        var header = $$"""{"did":"{{author.Did}}","time_us":{{Atproto.ToMicroseconds(DateTimeOffset.UtcNow)}}""";
        await Sim.Jetstream.SendAsync("not JSON");
        await Sim.Jetstream.SendAsync(header + ""","kind":"commit","commit":{"operation":""");
        await Sim.Jetstream.SendAsync(header + ""","kind":"novelty"}""");
        await Sim.Jetstream.SendAsync(new string(' ', 50_000_000));
        await Sim.Jetstream.SendAsync(Convert.ToBase64String(System.Security.Cryptography.RandomNumberGenerator.GetBytes(3_000_000)));
        author.Resync();

        await PublishedAsync(author.Post("Still here"));
        await Eventually.That(() => MetricAsync("weir_ingest_frames_total", "malformed"), Is.EqualTo(2));
        Assert.That(await MetricAsync("weir_ingest_frames_total", "unknown_kind"), Is.EqualTo(1));
        Assert.That(await MetricAsync("weir_ingest_frames_total", "oversized"), Is.EqualTo(2));
        Assert.That(Sim.Requests.Count("subscribeEvents"), Is.EqualTo(connections));
    }

    [Test]
    public async Task EachEventHasATraceOfItsOwnAndADroppedFrameHasNone()
    {
        var (author, stranger, spans) = (await WatchedAsync(), Sim.Bluesky.CreateAccount(), new ConcurrentBag<Activity>());
        using var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Weir",
            Sample = (ref options) => options.Name == "receive frame" ? ActivitySamplingResult.AllDataAndRecorded : default,
            ActivityStopped = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);

        stranger.Share("https://example.com/");
        PostCreated[] posts = await Task.WhenAll(PublishedAsync(author.Post("One")), PublishedAsync(author.Post("Two")));

        Assert.That(
            spans.Where(span => Equals(span.GetTagItem("weir.did"), author.Did)).Select(span => span.Id),
            Is.EquivalentTo(posts.Select(post => post.Trace)));
        Assert.That(posts.Select(post => ActivityContext.Parse(post.Trace!, null).TraceId), Is.Unique);
        Assert.That(spans.Select(span => span.GetTagItem("weir.did")), Has.None.EqualTo(stranger.Did));
    }

    [Test]
    public async Task HealthTellsTheConnectionTheCursorAndTheQueues()
    {
        await PublishedAsync((await WatchedAsync()).Post("Hello"));

        var health = JsonElement.Parse(await Ingest.Ops.GetStringAsync("/healthz")).GetProperty("checks").GetProperty("jetstream")
            .GetProperty("data");
        Assert.That(health.GetProperty("connected").GetBoolean(), Is.True);
        Assert.That(health.GetProperty("cursorSeq").GetInt64(), Is.EqualTo(Sim.Jetstream.LastSeq));
        Assert.That(health.GetProperty("filterSize").GetInt32(), Is.EqualTo(await Servers.Redis.SetLengthAsync("weir:filter")));
        Assert.That(health.GetProperty("secondsSinceLastEvent").GetDouble(), Is.InRange(0, 60));
        Assert.That(health.GetProperty("backfillQueueDepth").GetInt32(), Is.Zero);
        Assert.That(Sim.Jetstream.Subscribers.Single().Compressed, Is.True);
        Assert.That(Sim.Requests.Count("subscribeEvents", "did:"), Is.Zero, "DIDs never go in the URL.");
    }
}
