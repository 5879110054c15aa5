using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;

namespace Weir.FirehoseIngest.Tests;

internal sealed class LikeStreamTests : IngestFixture
{
    [Test]
    public async Task LikesAreFilteredByTheHostWhileTheInnerTierFitsAndNoneIsLostInARestart()
    {
        Sim = await Simulation.StartAsync();
        await ConnectAsync();
        var (fan, distant) = (await WatchedAsync(), await WatchedAsync(FilterTier.Outer));
        await Eventually.That(FilteredDids, Is.EqualTo([fan.Did]));
        Assert.That(Sim.Jetstream.Subscribers.Single().Filter.Collections, Does.Not.Contain(Collections.Like));
        await HeardAsync(fan.Like(distant.Post("One")));

        await StopIngestAsync();
        var meanwhile = fan.Like(distant.Post("Two"));
        await ConnectAsync();
        await HeardAsync(meanwhile);

        await Filter.ApplyAsync(Enumerable.Range(0, 10_000).Select(_ => new FilterEntry(Fresh.Did(), FilterTier.Inner)));
        await Eventually.That(FilteredDids, Is.Empty);
        await HeardAsync(fan.Like(distant.Post("Three")));
    }

    private IEnumerable<string> FilteredDids() =>
        Sim.Jetstream.LikeSubscribers is [var socket] ? socket.Filter.Dids : ["no single socket"];

    private Task<GraphRecordChanged> HeardAsync(RepoRecord like) =>
        Bus.WaitForAsync<GraphRecordChanged>(change => change.RecordKey == like.Rkey);
}
