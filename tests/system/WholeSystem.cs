using Weir.Simulator;
using Weir.Simulator.Bluesky;

namespace Weir.SystemTests;

/// <summary>The real <c>weir up</c>, against a simulated network that the test plays.</summary>
internal abstract class WholeSystem
{
    protected Simulation World { get; private set; } = null!;

    protected WeirStack Stack { get; private set; } = null!;

    /// <summary>Moves the simulated network's clock ahead of the real one.</summary>
    protected OffsetClock Clock { get; } = new();

    [OneTimeSetUp]
    public async Task Up()
    {
        World = await Simulation.StartAsync(new SimulationOptions { JetstreamHosts = 2, Clock = Clock });
        Stack = await WeirStack.StartAsync(
            [
                "--jetstream", $"{World.JetstreamHosts[0].V2}", "--jetstream", $"{World.JetstreamHosts[1].V1}",
                "--appview", $"{World.Url}", "--plc", $"{World.Url}",
            ],
            new Dictionary<string, string> { ["Bluesky:RequestsPerSecond"] = "2000", ["Jetstream:ReconnectSeconds"] = "0.02" });
    }

    [OneTimeTearDown]
    public async Task Down()
    {
        await Stack.DisposeAsync();
        await World.DisposeAsync();
    }

    protected async Task JoinAsync(Account member)
    {
        await new MemberService.MemberServiceClient(Stack.Grpc()).AddMemberAsync(new() { Actor = member.Handle });
        await Eventually.Until(
            () => new NetworkService.NetworkServiceClient(Stack.Grpc()).GetNetworkAsync(new() { Viewer = member.Did }).ResponseAsync,
            network => network is { State: NetworkState.Ready, BackfillQueueDepth: 0 });
    }

    protected async Task<List<Link>> TopAsync(Account member, string site) =>
        [.. (await new LinkService.LinkServiceClient(Stack.Grpc())
            .ListTopLinksAsync(new() { Viewer = member.Did, Domain = site, PageSize = 100 })).Links];

    protected async Task<IngestStatus> IngestAsync() =>
        (await new OperationsService.OperationsServiceClient(Stack.Grpc()).GetStatusAsync(new())).Ingest;

    protected sealed class OffsetClock : TimeProvider
    {
        public TimeSpan Offset { get; set; }

        public override DateTimeOffset GetUtcNow() => System.GetUtcNow() + Offset;
    }
}
