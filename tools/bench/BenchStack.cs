using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench;

/// <summary>The real <c>weir up</c> against a simulated network, with no rate budget in the way.</summary>
internal sealed class BenchStack(Simulation world, WeirStack stack) : IAsyncDisposable
{
    private const int IngestOpsOffset = 10;

    public Simulation World => world;

    public WeirStack Stack => stack;

    public static async Task<BenchStack> StartAsync()
    {
        Report.Progress("Starting Weir...");
        var world = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        return new(world, await WeirStack.StartAsync(
            ["--jetstream", $"{world.Jetstream.V2}", "--appview", $"{world.Url}", "--plc", $"{world.Url}"],
            new Dictionary<string, string> { ["Bluesky:RequestsPerSecond"] = "5000", ["Jetstream:IdleSeconds"] = "600" }));
    }

    /// <summary>Adds the member, and waits until their crawl and its backfill are over and the filter has this many accounts.</summary>
    public async Task JoinAsync(Account member, int filterSize)
    {
        await new MemberService.MemberServiceClient(stack.Grpc()).AddMemberAsync(new() { Actor = member.Did });

        // An empty backfill queue means nothing until every account has been put in it.
        using var ingest = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        ingest.BaseAddress = new Uri($"http://127.0.0.1:{stack.Port + IngestOpsOffset}");
        await Eventually.True(
            async () => await ingest.MetricAsync("weir_ingest_backfills_total", "done") >= filterSize, TimeSpan.FromMinutes(10));
        await Eventually.Until(
            () => new OperationsService.OperationsServiceClient(stack.Grpc()).GetStatusAsync(new()).ResponseAsync,
            status => status.Ingest is { Connected: true, BackfillQueueDepth: 0 } && status.Ingest.FilterSize >= filterSize
                && status.Crawler.CrawlQueueDepth == 0,
            TimeSpan.FromMinutes(10));
    }

    public async ValueTask DisposeAsync()
    {
        await stack.DisposeAsync();
        await world.DisposeAsync();
    }
}
