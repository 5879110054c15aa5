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
        await ReportQuietCostAsync();
        await ReportLatencyAsync(10 * UsualEventsPerSecond);

        var brokerRate = await broker.MessagesPerSecondAsync(cancellation);
        var burstFootprint = new Footprint(bench.Stack);
        await ReportBurstAsync(posts: 10_000);
        var (service, mebibytes) = await burstFootprint.WatchPrivateMemoryAsync(ReportBurstAsync(posts: 100_000));
        burstFootprint.AddTo(report, "in those bursts");
        report.Add(
            "The most private memory of any service in the large burst",
            $"{mebibytes:0} MiB ({service})",
            baseline: "455 MiB in release 1.0",
            target: "250 MiB",
            met: mebibytes <= 250);

        async Task ReportQuietCostAsync()
        {
            var footprint = new Footprint(bench.Stack);
            await latency.SendOnlyAsync(UsualEventsPerSecond, TimeSpan.FromSeconds(20));
            var cores = footprint.TotalCores();
            footprint.AddTo(report, $"at {UsualEventsPerSecond:N0} events/s with no one asking");
            report.Add(
                $"All services, at {UsualEventsPerSecond:N0} events/s with no one asking",
                $"{cores:0.00} cores",
                baseline: "about 0.6 in release 1.0, without query-api",
                target: "0.3",
                met: cores <= 0.3);
        }

        async Task ReportLatencyAsync(int eventsPerSecond)
        {
            var timings = await latency.MeasureAsync(eventsPerSecond, probes: 300);
            var isUsualRate = eventsPerSecond == UsualEventsPerSecond;
            report.Add(
                $"Socket to query, at {eventsPerSecond:N0} events/s",
                timings.MedianAndP99,
                baseline: brokerRoundTrips.MedianAndP99,
                target: isUsualRate ? "p99 75 ms" : "",
                met: isUsualRate ? timings.Percentile(99).TotalMilliseconds < 75 : null);
        }

        async Task ReportBurstAsync(int posts)
        {
            var (untilStored, untilWeighed) = await bursts.MeasureAsync(posts);
            report.Add(
                $"{posts:N0} posts, socket until ranked and in feeds",
                $"{Report.Rate(posts, untilStored)} ({Report.Rate(posts, untilWeighed)} until weighed too)",
                baseline: $"{brokerRate:N0}/s",
                target: "6,000/s",
                met: posts / untilStored.TotalSeconds >= 6000);
        }
    }
}
