using Weir.Simulator;
using Weir.Simulator.Jetstream;

namespace Weir.FirehoseIngest.Tests;

/// <summary>Every test has a Bluesky and a service of its own, and no stored cursor.</summary>
internal abstract class RestartingFixture : IngestFixture
{
    [SetUp]
    public async Task StartSimulation()
    {
        Sim = await Simulation.StartAsync(new SimulationOptions { JetstreamHosts = 2 });
        await Filter.ReplaceAsync([]);
    }

    [TearDown]
    public async Task ForgetCursor()
    {
        await StopAsync();
        await Servers.QueryAsync<int>("TRUNCATE firehose_ingest.checkpoints, firehose_ingest.backfill_jobs");
    }

    protected string HostSetting(Wire wire)
    {
        Sim.Jetstream.Legacy = wire == Wire.LegacyV1;
        return $"Jetstream:Hosts:0={(wire == Wire.V2 ? Sim.Jetstream.V2 : Sim.Jetstream.V1)}";
    }
}
