using Weir.Simulator.Bluesky;

namespace Weir.Bench.Links;

/// <summary>
/// Measures the way of a post from Jetstream's socket, through every service, to a query. Each post
/// has a link, and its author has a follower.
/// </summary>
internal sealed class PipelineBenchmark : IBenchmark
{
    private const int Authors = 300;
    private const int UsualEventsPerSecond = 400;

    public string Name => "pipeline";

    public string Summary =>
        "Posts a second from the socket until ranked and in feeds, and the time until a query shows one.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var bench = await BenchStack.StartAsync();
        var bluesky = bench.Simulation.Bluesky;
        var member = bluesky.CreateAccount();
        var authors = bluesky.CreateAccounts(Authors);
        bluesky.OffStream(() =>
        {
            foreach (var author in authors)
            {
                member.Follow(author);
            }
        });
        await bench.JoinAsync(member, filterSize: Authors + 1).WaitAsync(cancellation);
        await using var broker = await BrokerBaseline.StartAsync(bench.Stack.Servers.RabbitMqAt());
        var bursts = new PipelineBursts(bench, member, authors, cancellation);
        var latency = new PipelineLatency(bench, authors, cancellation);

        Report.Progress("Warming up...");
        await bursts.MeasureAsync(posts: 10_000);
        await latency.MeasureAsync(UsualEventsPerSecond, probes: 400);

        var brokerRoundTrips = await broker.TimeRoundTripsAsync(cancellation);
        await ReportLatencyAsync(UsualEventsPerSecond);
        await ReportLatencyAsync(10 * UsualEventsPerSecond);

        var brokerRate = await broker.MessagesPerSecondAsync(cancellation);
        var burstFootprint = new Footprint(bench.Stack);
        await ReportBurstAsync(posts: 10_000);
        await ReportBurstAsync(posts: 100_000);
        burstFootprint.AddTo(report, "in those bursts");

        async Task ReportLatencyAsync(int eventsPerSecond)
        {
            var footprint = new Footprint(bench.Stack);
            var timings = await latency.MeasureAsync(eventsPerSecond, probes: 300);
            var isUsualRate = eventsPerSecond == UsualEventsPerSecond;
            report.Add(
                $"Socket to query, at {eventsPerSecond:N0} events/s",
                timings.MedianAndP99,
                baseline: brokerRoundTrips.MedianAndP99,
                target: isUsualRate ? "p99 250 ms" : "",
                met: isUsualRate ? timings.Percentile(99).TotalMilliseconds < 250 : null);
            if (isUsualRate)
            {
                footprint.AddTo(report, $"at {eventsPerSecond:N0} events/s");
            }
        }

        async Task ReportBurstAsync(int posts)
        {
            var (untilStored, untilWeighed) = await bursts.MeasureAsync(posts);
            report.Add(
                $"{posts:N0} posts, socket until ranked and in feeds",
                $"{Report.Rate(posts, untilStored)} ({Report.Rate(posts, untilWeighed)} until weighed too)",
                baseline: $"{brokerRate:N0}/s",
                target: "2,000/s, a quarter",
                met: posts / untilStored.TotalSeconds >= Math.Max(2000, brokerRate / 4));
        }
    }
}
