using Weir.Simulator;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

internal sealed class ScanMemoryBenchmark : IBenchmark
{
    private const int Minutes = 30;
    private const int SettledAfterMinutes = 10;
    private const int BurstsAMinute = 12;

    public string Name => "scan-memory";

    public string Summary => "the memory of firehose-ingest over half an hour at ten times the real network's rate";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var simulation = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        var rig = new ScanRig(simulation);
        await using var ingest = await rig.StartIngestAsync(environment, 50_000, compress: true, cancellation);
        await rig.PrepareAsync();

        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1) / BurstsAMinute);
        var samples = new List<double>();
        while (samples.Count < Minutes * BurstsAMinute)
        {
            await simulation.Jetstream.SendAsync(rig.Burst).WaitAsync(cancellation);
            await timer.WaitForNextTickAsync(cancellation);
            samples.Add(ingest.PrivateMebibytes);
        }

        var (settled, frames) = (samples[SettledAfterMinutes * BurstsAMinute], await ingest.MetricAsync("weir_ingest_frames_total"));
        report.Add($"Private memory at its highest, over {frames:N0} frames", $"{samples.Max():0} MiB", "", "100 MiB", samples.Max() < 100);
        report.Add(
            $"After {Minutes} minutes",
            $"{samples[^1]:0} MiB",
            $"{settled:0} MiB after {SettledAfterMinutes}",
            "within 10%",
            samples[^1] < 1.1 * settled);
    }
}
