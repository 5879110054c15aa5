using System.Diagnostics;
using Weir.Simulator;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

internal sealed class ScanBenchmark : IBenchmark
{
    private const int UsualFilterSize = 50_000;
    private const int WarmUpBursts = 400;
    private const int MeasuredBursts = 250;
    private const long MeasuredFrames = MeasuredBursts * ScanRig.BurstSize;

    public string Name => "scan";

    public string Summary => "firehose-ingest reading compressed frames from a socket, beside npm's Jetstream clients";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var simulation = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        var rig = new ScanRig(simulation);

        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        foreach (var (filterSize, compress) in new[] { (UsualFilterSize, true), (UsualFilterSize, false), (10 * UsualFilterSize, true) })
        {
            await Eventually.True(() => simulation.Jetstream.Subscribers.Count == 0);
            var baseline = filterSize == UsualFilterSize
                ? await NpmBaseline.MeasureAsync(simulation, rig, rig.Filter(filterSize), compress, cancellation)
                : null;
            await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
            await using var ingest = await rig.StartIngestAsync(environment, filterSize, compress, cancellation);
            await rig.PrepareAsync();
            await SendAsync(WarmUpBursts, soFar: 0);

            var (started, cpuBefore) = (Stopwatch.GetTimestamp(), ingest.CpuTime);
            await SendAsync(MeasuredBursts, soFar: WarmUpBursts);
            var (elapsed, cpu) = (Stopwatch.GetElapsedTime(started), (ingest.CpuTime - cpuBefore).TotalMicroseconds / MeasuredFrames);
            var work = $"{(compress ? "compressed" : "plain")}, {filterSize:N0} DIDs";
            Add(report, work, hasTargets: compress && filterSize == UsualFilterSize, elapsed, cpu, ingest.PrivateMebibytes, baseline);

            // Done only when every frame is counted and the broker has confirmed every match.
            async Task SendAsync(int bursts, int soFar)
            {
                await simulation.Jetstream.SendAsync(rig.Burst, bursts).WaitAsync(cancellation);
                await Eventually.True(
                    async () => await ingest.MetricAsync("weir_ingest_frames_total") == (soFar + bursts) * ScanRig.BurstSize
                    && await ingest.MetricAsync("weir_ingest_events_total") == (soFar + bursts) * ScanRig.MatchesInBurst);
            }
        }
    }

    private static void Add(Report report, string work, bool hasTargets, TimeSpan elapsed, double cpu, double memory, NpmResult? baseline)
    {
        report.Add(
            $"Frames scanned, {work}",
            Report.Rate(MeasuredFrames, elapsed),
            baseline is not null ? $"{baseline.FramesPerSecond:N0}/s" : "",
            "100,000/s",
            MeasuredFrames / elapsed.TotalSeconds >= 100_000);
        report.Add(
            $"CPU a frame, {work}",
            $"{cpu:G3} µs",
            baseline is not null ? $"{baseline.CpuMicroseconds:G3} µs ({baseline.Package})" : hasTargets ? "not run" : "",
            hasTargets ? "a third" : "",
            hasTargets && baseline is not null ? cpu <= baseline.CpuMicroseconds / 3 : null);
        report.Add($"Private memory, {work}", $"{memory:0} MiB", "", hasTargets ? "100 MiB" : "", hasTargets ? memory < 100 : null);
    }
}
