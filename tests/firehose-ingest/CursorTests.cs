using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Coordination;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.Simulator.Replay;

namespace Weir.FirehoseIngest.Tests;

internal sealed class CursorTests : RestartingFixture
{
    [Test]
    public async Task OneReplicaReadsAndTheOtherResumesFromItsLastCursor()
    {
        var author = await WatchedAsync();
        await ConnectAsync();
        await using var standby = await StartReplicaAsync();
        await PublishedAsync(author.Post("Before"));
        await Eventually.True(async () => (await StatusAsync(standby)).Connected);
        Assert.That((Sim.Jetstream.Subscribers.Count, standby.Get<StreamState>().IsLeader), Is.EqualTo((1, false)));

        await PublishedAsync(author.Post("Just before"));
        var last = Sim.Jetstream.LastSeq;
        await StopIngestAsync();

        Assert.That((await PublishedAsync(author.Post("After"))).Origin, Is.EqualTo(PostOrigin.Live));
        Assert.That(Sim.Requests.Count($"cursor={last - 1000}&"), Is.EqualTo(1), "The cursor is saved at shutdown.");
    }

    [TestCase(Wire.V2)]
    [TestCase(Wire.V1)]
    public async Task AGapIsBackfilledWhetherOrNotTheServerAdmitsIt(Wire wire)
    {
        var author = await WatchedAsync();
        await ConnectAsync(HostSetting(wire));
        await PublishedAsync(author.Post("Before"));

        Sim.Jetstream.Down = true;
        Sim.Jetstream.Disconnect();
        await Eventually.True(() => Sim.Jetstream.Subscribers.Count == 0);
        var swallowed = author.Post("In the gap");
        Sim.Jetstream.ForgetHistory();
        Sim.Jetstream.Down = false;
        await PublishedAsync(author.Post("After"));

        Assert.That((await PublishedAsync(swallowed)).Origin, Is.EqualTo(PostOrigin.Backfill));
    }

    [Test]
    public async Task ASeqThatTheHostHasNotReachedIsReplacedByTheTime()
    {
        var author = await WatchedAsync();
        await ConnectAsync();
        await PublishedAsync(author.Post("Before"));
        await StopIngestAsync();
        await Servers.QueryAsync<int>("UPDATE firehose_ingest.checkpoints SET seq = seq * 2");
        var missed = author.Post("While it was stopped");

        await ConnectAsync();

        Assert.That((await PublishedAsync(missed)).Origin, Is.EqualTo(PostOrigin.Live));
    }

    [Test]
    public async Task WaitsForAFirstFilterAndKeepsItWhenRedisLosesIt()
    {
        var author = Sim.Bluesky.CreateAccount();
        await Servers.EmptyRedisAsync();
        Ingest = await StartReplicaAsync();
        var early = author.Post("Before there is a filter");
        Assert.That(await Ingest.Ops.GetStringAsync("/healthz"), Does.Contain("Waiting for network-crawler"));
        Assert.That(Sim.Requests.Count("subscribe"), Is.Zero);

        await Filter.ReplaceAsync([new FilterEntry(author.Did, FilterTier.Inner)]);
        await PublishedAsync(early);

        await Servers.EmptyRedisAsync();
        await Ingest.Get<DidFilterCache>().RefreshAsync(Filter);
        await PublishedAsync(author.Post("After Redis was emptied"));
    }

    [Test]
    public async Task AReplayedCaptureGivesItsPostsWithoutAFilter()
    {
        var capture = Capture.Read(Repository.SharedData("bluesky/jetstream/expected_v1.jsonl"));
        capture.ReplayOn(Sim);
        await Servers.EmptyRedisAsync();
        await ConnectAsync("Jetstream:Everyone=true");

        var authors = capture.Events.Select(change => change.Did).ToHashSet();
        await Eventually.That(() => Bus.Recorded<PostCreated>(post => authors.Contains(post.Author)).Count, Is.EqualTo(17 + 15));
        Assert.That(Bus.Recorded<PostCreated>(post => authors.Contains(post.Author) && post.Links.Count > 0), Has.Count.EqualTo(5));
        Assert.That(Bus.Recorded<GraphRecordChanged>(), Is.Empty);
    }
}
