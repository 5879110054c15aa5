using System.Text;
using Microsoft.Extensions.Time.Testing;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Demo;

namespace Weir.Simulator.Tests;

internal sealed class DemoTests
{
    [Test]
    public async Task ARestartTellsTheSamePastAndResumesFromAnEarlierRunsCursor()
    {
        var clock = new FakeTimeProvider(new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.Zero));
        var options = new SimulationOptions { Clock = clock, Port = FreePorts.Next() };
        IReadOnlyList<StreamEvent> before;
        await using (var first = await DemoNetwork.StartAsync(options))
        {
            before = first.Simulation.Bluesky.History;
        }

        clock.Advance(TimeSpan.FromHours(3));
        await using var second = await DemoNetwork.StartAsync(options);
        var retold = second.Simulation.Bluesky.History.Where(change => change.Seq <= before[^1].Seq).Select(Describe).ToList();
        var next = await FrameReader.ReadAsync(second.Simulation.Jetstream.V1, $"cursor={before[^1].Seq + 1}", 1);

        Assert.That(retold, Has.Count.GreaterThan(1000));
        Assert.That(retold.Except(before.Select(Describe)), Is.Empty);
        Assert.That((long)next[0]["time_us"]! - before[^1].TimeUs, Is.InRange(1, 60_000_000));

        static string Describe(StreamEvent change) => $"{change.Seq} {change.Uri} {Encoding.UTF8.GetString(change.Body.Span)}";
    }
}
