using System.Diagnostics;
using Weir.Simulator;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

/// <summary>Measures how fast firehose-ingest reads the stream, and what CPU and memory that takes.</summary>
internal sealed class ScanBenchmark : IBenchmark
{
    private const int UsualFilterSize = ScanWorkload.UsualFilterSize;
    private const int WarmUpBursts = 400;
    private const int MeasuredBursts = 250;
    private const long MeasuredFrames = MeasuredBursts * ScanWorkload.BurstSize;

    private static readonly Scenario[] Scenarios =
    [
        new(UsualFilterSize, Compress: true),
        new(UsualFilterSize, Compress: false),
        new(10 * UsualFilterSize, Compress: true),
    ];

    public string Name => "scan";

    public string Summary => "firehose-ingest reading compressed frames from a socket, beside npm's Jetstream clients";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var simulation = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        var workload = new ScanWorkload(simulation);

        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        foreach (var scenario in Scenarios)
        {
            await Eventually.True(() => simulation.Jetstream.Subscribers.Count == 0);
            NpmResult? baseline = null;
            if (scenario.FilterSize == UsualFilterSize)
            {
                baseline = await NpmBaseline.MeasureAsync(
                    simulation, workload, scenario.FilterSize, scenario.Compress, cancellation);
            }

            await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
            await using var ingest = await workload.StartIngestAsync(
                environment, scenario.FilterSize, scenario.Compress, cancellation);
            await workload.PrepareAsync();
            await simulation.Jetstream.SendAsync(workload.Burst, WarmUpBursts).WaitAsync(cancellation);
            await WaitUntilScannedAsync(ingest, WarmUpBursts);

            var started = Stopwatch.GetTimestamp();
            var cpuAtStart = ingest.CpuTime;
            await simulation.Jetstream.SendAsync(workload.Burst, MeasuredBursts).WaitAsync(cancellation);
            await WaitUntilScannedAsync(ingest, WarmUpBursts + MeasuredBursts);
            var elapsed = Stopwatch.GetElapsedTime(started);
            var cpuPerFrame = (ingest.CpuTime - cpuAtStart).TotalMicroseconds / MeasuredFrames;
            var memory = ingest.PrivateMebibytes;

            ReportRate(report, scenario, elapsed, baseline);
            ReportCpu(report, scenario, cpuPerFrame, baseline);
            report.Add(
                $"Private memory, {scenario.Label}",
                $"{memory:0} MiB",
                target: scenario.HasCostTargets ? "100 MiB" : "",
                met: scenario.HasCostTargets ? memory < 100 : null);
        }
    }

    /// <summary>Waits until every frame has been counted and the broker has confirmed every match.</summary>
    private static async Task WaitUntilScannedAsync(ServiceProcess ingest, int bursts) => await Eventually.True(
        async () => await ingest.MetricAsync("weir_ingest_frames_total") == bursts * ScanWorkload.BurstSize
            && await ingest.MetricAsync("weir_ingest_events_total") == bursts * ScanWorkload.MatchesInBurst);

    private static void ReportRate(Report report, Scenario scenario, TimeSpan elapsed, NpmResult? baseline) =>
        report.Add(
            $"Frames scanned, {scenario.Label}",
            Report.Rate(MeasuredFrames, elapsed),
            baseline: baseline is null ? "" : $"{baseline.FramesPerSecond:N0}/s",
            target: "100,000/s",
            met: MeasuredFrames / elapsed.TotalSeconds >= 100_000);

    private static void ReportCpu(Report report, Scenario scenario, double microseconds, NpmResult? baseline)
    {
        var baselineText = scenario.HasCostTargets ? "not run" : "";
        bool? met = null;
        if (baseline is not null)
        {
            baselineText = $"{baseline.CpuMicroseconds:G3} µs ({baseline.Package})";
            met = scenario.HasCostTargets ? microseconds <= baseline.CpuMicroseconds / 3 : null;
        }

        var target = scenario.HasCostTargets ? "a third" : "";
        report.Add($"CPU a frame, {scenario.Label}", $"{microseconds:G3} µs", baselineText, target, met);
    }

    private sealed record Scenario(int FilterSize, bool Compress)
    {
        public string Label => $"{(Compress ? "compressed" : "plain")}, {FilterSize:N0} DIDs";

        /// <summary>Only the usual set-up has targets for CPU and memory.</summary>
        public bool HasCostTargets => Compress && FilterSize == UsualFilterSize;
    }
}
