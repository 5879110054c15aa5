using Weir.Simulator.Faults;

namespace Weir.DedupProxy.Tests;

/// <summary>Runs alone, since another proxy that stops takes the process's metrics with it.</summary>
[NonParallelizable]
internal sealed class MetricTests : ProxyFixture
{
    [Test]
    public async Task EveryMetricIsExportedUnderItsDocumentedName()
    {
        Posts(1);
        await App.HomeAsync();
        Sim.Faults.Inject(Fault.Nonsense, "timelines");
        await App.HomeAsync();

        Assert.That(
            (await Proxy.Ops.GetStringAsync("/metrics")).Split('\n').Select(line => line.Split('{')[0]),
            Is.SupersetOf([
                "posts_seen_total", "posts_passed_total", "posts_filtered_total", "boosts_seen_total", "edits_detected_total",
                "storage_records_count", "dedup_latency_ms_sum", "weir_dedup_unfiltered_total"]));
    }
}
