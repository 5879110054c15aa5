using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Status;
using Weir.Internal.V1;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;
using Weir.Simulator.Jetstream;

namespace Weir.FirehoseIngest.Tests;

/// <summary>What a Bluesky server can send to use up memory or time. It runs alone, since hosts in one process share metrics.</summary>
[NonParallelizable]
internal sealed class LimitTests : IngestFixture
{
    [OneTimeSetUp]
    public async Task Connect()
    {
        Sim = await Simulation.StartAsync();
        await ConnectAsync();
    }

    [Test]
    public async Task ACompressedBombAndAFrameNestedTooDeeplyAreCountedAndSkipped()
    {
        var author = await WatchedAsync();
        var connections = Sim.Requests.Count("subscribeEvents");
        var start = $$"""{"did":"{{author.Did}}","time_us":{{Atproto.ToMicroseconds(DateTimeOffset.UtcNow)}},"kind":"commit","commit":""";
        var bomb = Bomb.Zstd(start, " ");
        Assert.That(bomb, Has.Length.LessThan(2 << 20), "It has to get as far as decompression.");

        await Sim.Jetstream.SendAsync(new Burst([new StreamEvent(EventKind.Raw, "") { Body = bomb }]));
        await Sim.Jetstream.SendAsync(start + new string('[', 500_000) + new string(']', 500_000) + "}");

        await PublishedAsync(author.Post("Still here"));
        var state = Ingest.Get<StreamState>();
        Assert.That((state.FrameCount(FrameOutcome.Oversized), state.FrameCount(FrameOutcome.Malformed)), Is.EqualTo((1, 1)));
        Assert.That(Sim.Requests.Count("subscribeEvents"), Is.EqualTo(connections));
    }

    [Test]
    public async Task ABackfillStopsAfterTenThousandPostsAndTwoThousandSavedLinksOfAKind()
    {
        var account = await WatchedAsync();
        var card = Sim.Bluesky.OffStream(() => account.SaveToSemble("https://example.com/card"));
        var records = $$"""[{"uri":"{{card.Uri}}","value":{"createdAt":"{{DateTimeOffset.UtcNow:O}}"} }]""";
        Sim.Faults.Inject(http => Fault.Json($$"""{"feed":[],"cursor":"{{Fresh.Name()}}"}""")(http), "getAuthorFeed");
        Sim.Faults.Inject(http => Fault.Json($$"""{"records":{{records}},"cursor":"{{Fresh.Name()}}"}""")(http), "listRecords");

        await new IngestService.IngestServiceClient(Ingest.Grpc()).QueueBackfillAsync(new QueueBackfillRequest { Dids = { account.Did } });
        await Eventually.That(async () => (await StatusAsync()).BackfillQueueDepth, Is.Zero);

        Assert.That(Sim.Requests.Count("getAuthorFeed", "limit=100"), Is.EqualTo(100));
        Assert.That(Sim.Requests.Count("listRecords", "limit=100"), Is.EqualTo(20));
    }
}
