using Weir.Simulator;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

/// <summary>Checks that the memory of firehose-ingest stays small and level under a steady stream.</summary>
internal sealed class ScanMemoryBenchmark : IBenchmark
{
    private const int Minutes = 30;
    private const int SettledAfterMinutes = 10;
    private const int BurstsPerMinute = 12;

    public string Name => "scan-memory";

    public string Summary => "the memory of firehose-ingest over half an hour at ten times the real network's rate";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var simulation = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        var workload = new ScanWorkload(simulation);
        await using var ingest = await workload.StartIngestAsync(
            environment, ScanWorkload.UsualFilterSize, compress: true, cancellation);
        await workload.PrepareAsync();

        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1) / BurstsPerMinute);
        var samples = new List<double>();
        while (samples.Count < Minutes * BurstsPerMinute)
        {
            await simulation.Jetstream.SendAsync(workload.Burst).WaitAsync(cancellation);
            await timer.WaitForNextTickAsync(cancellation);
            samples.Add(ingest.PrivateMebibytes);
        }

        var frames = await ingest.MetricAsync("weir_ingest_frames_total");
        var highest = samples.Max();
        var settled = samples[SettledAfterMinutes * BurstsPerMinute];
        var last = samples[^1];
        report.Add(
            $"Private memory at its highest, over {frames:N0} frames",
            $"{highest:0} MiB",
            target: "100 MiB",
            met: highest < 100);
        report.Add(
            $"After {Minutes} minutes",
            $"{last:0} MiB",
            baseline: $"{settled:0} MiB after {SettledAfterMinutes}",
            target: "within 10%",
            met: last < 1.1 * settled);
    }
}
