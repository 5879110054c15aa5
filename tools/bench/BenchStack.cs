using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench;

/// <summary>
/// Runs the real <c>weir up</c> against a simulated network. The limit on requests to Bluesky is
/// raised so far that no benchmark waits for it.
/// </summary>
internal sealed class BenchStack(Simulation simulation, WeirStack stack) : IAsyncDisposable
{
    /// <summary>How far above the stack's first port firehose-ingest serves its metrics.</summary>
    private const int IngestMetricsPortOffset = 10;

    private static readonly TimeSpan JoinTimeout = TimeSpan.FromMinutes(10);

    public Simulation Simulation => simulation;

    public WeirStack Stack => stack;

    public static async Task<BenchStack> StartAsync()
    {
        var simulation = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        return new BenchStack(simulation, await StartWeirAsync(simulation));
    }

    /// <summary>Starts Weir against a simulation that the caller owns.</summary>
    public static Task<WeirStack> StartWeirAsync(Simulation simulation)
    {
        Report.Progress("Starting Weir...");
        var settings = new Dictionary<string, string>
        {
            ["Bluesky:RequestsPerSecond"] = "5000",
            ["Backfill:ReplayMinAccounts"] = "1000000",
            ["Jetstream:IdleSeconds"] = "600",
            ["Previews:RequestsPerSecond"] = "100",
        };
        return WeirStack.StartAsync(FlagsFor(simulation), settings);
    }

    /// <summary>Returns the flags that point <c>weir up</c> at the simulated network.</summary>
    public static string[] FlagsFor(Simulation simulation, Uri? appView = null) =>
    [
        "--jetstream", $"{simulation.Jetstream.V2}",
        "--appview", $"{appView ?? simulation.Url}",
        "--plc", $"{simulation.Url}",
    ];

    /// <summary>
    /// Adds the member, and waits until their crawl and its backfill are over and the filter has
    /// <paramref name="filterSize"/> accounts.
    /// </summary>
    public async Task JoinAsync(Account member, int filterSize)
    {
        var members = new MemberService.MemberServiceClient(stack.Grpc());
        await members.AddMemberAsync(new AddMemberRequest { Actor = member.Did });

        // An empty backfill queue means nothing until every account has been put in it.
        using var ingest = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        ingest.BaseAddress = new Uri($"http://127.0.0.1:{stack.Port + IngestMetricsPortOffset}");
        await Eventually.True(
            async () => await ingest.MetricAsync("weir_ingest_backfills_total", "done") >= filterSize,
            JoinTimeout);

        var operations = new OperationsService.OperationsServiceClient(stack.Grpc());
        await Eventually.Until(
            () => operations.GetStatusAsync(new GetStatusRequest()).ResponseAsync,
            status => status.Ingest is { Connected: true, BackfillQueueDepth: 0 }
                && status.Ingest.FilterSize >= filterSize
                && status.Crawler.CrawlQueueDepth == 0,
            JoinTimeout);
    }

    public async ValueTask DisposeAsync()
    {
        await stack.DisposeAsync();
        await simulation.DisposeAsync();
    }
}
