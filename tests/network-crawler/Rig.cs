using Weir.Contracts;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;

namespace Weir.NetworkCrawler.Tests;

/// <summary>A crawler on real servers, with a simulated Bluesky. The probe stands in for ingest.</summary>
internal sealed class Rig : IAsyncDisposable
{
    private Dictionary<string, string?> _settings = [];
    private int _forwarded;

    public TestEnvironment Environment { get; private set; } = null!;

    public Simulation World { get; private set; } = null!;

    public BusProbe Bus { get; private set; } = null!;

    public ServiceHost Host { get; private set; } = null!;

    public MemberService.MemberServiceClient Members => new(Host.Grpc());

    public NetworkService.NetworkServiceClient Networks => new(Host.Grpc());

    public RelationshipService.RelationshipServiceClient Edges => new(Host.Grpc());

    public SignalService.SignalServiceClient Signals => new(Host.Grpc());

    public static async Task<Rig> StartAsync(Dictionary<string, string?>? settings = null, Func<Rig, Task>? beforeStart = null)
    {
        var rig = new Rig { Environment = await TestEnvironment.CreateAsync(), World = await Simulation.StartAsync() };
        rig.Bus = await BusProbe.StartAsync(rig.Environment);
        rig._settings = new(settings ?? [])
        {
            ["Bluesky:AppView"] = rig.World.Url.AbsoluteUri,
            ["Bluesky:Plc"] = rig.World.Url.AbsoluteUri,
            ["Bluesky:RequestsPerSecond"] = "5000",
        };
        if (beforeStart is not null)
        {
            await beforeStart(rig);
        }

        rig.Host = await rig.StartReplicaAsync();
        return rig;
    }

    public Task<ServiceHost> StartReplicaAsync() => ServiceHost.StartAsync<CrawlerDb>(Environment, ServiceNames.NetworkCrawler, _settings);

    public async Task RestartAsync(Action whileDown)
    {
        await Host.DisposeAsync();
        whileDown();
        Host = await StartReplicaAsync();
    }

    /// <summary>Makes follows that are already there when the crawl begins.</summary>
    public void Given(Account follower, params Account[] followed) =>
        World.Bluesky.OffStream(() => Array.ForEach(followed, account => follower.Follow(account)));

    public async Task<Network> AddAsync(Account member)
    {
        await Members.AddMemberAsync(new() { Actor = member.Handle });
        return await ReadyAsync(member);
    }

    public Task<Network> ReadyAsync(Account member) =>
        Eventually.Until(
            () => Networks.GetNetworkAsync(new() { Viewer = member.Did }).ResponseAsync, network => network.State == NetworkState.Ready);

    /// <summary>The follow and block records that have been on the stream since the last call, as ingest would publish them.</summary>
    public List<GraphRecordChanged> TakeStream()
    {
        var history = World.Bluesky.History;
        var records = history.Skip(_forwarded).Where(e => e is { Streamed: true, Collection: Collections.Follow or Collections.Block })
            .Select(e => new GraphRecordChanged
            {
                Actor = e.Did,
                Kind = e.Collection == Collections.Follow ? GraphRecordKind.Follow : GraphRecordKind.Block,
                RecordKey = e.Rkey!,
                Revision = e.Rev!,
                At = DateTimeOffset.UnixEpoch.AddMicroseconds(e.TimeUs),
                Subject = (string?)e.Value()?["subject"],
            }).ToList();
        _forwarded = history.Count;
        return records;
    }

    public Task ForwardStreamAsync() => Bus.DeliverAsync(Host, TakeStream());

    /// <summary>Each account in the network with its source count, which is 0 for the first degree.</summary>
    public async Task<Dictionary<string, int>> NetworkOfAsync(Account member)
    {
        Dictionary<string, int> network = [];
        var request = new ListNetworkAccountsRequest { Viewer = member.Did, PageSize = 100 };
        do
        {
            var page = await Networks.ListNetworkAccountsAsync(request);
            page.Accounts.ToList().ForEach(account => network[account.Profile.Did] = account.SourceCount);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken != "");
        return network;
    }

    public async Task<FilterTier> TierAsync(string did) =>
        await Environment.Redis.SetContainsAsync("weir:filter:inner", did) ? FilterTier.Inner
        : await Environment.Redis.SetContainsAsync("weir:filter", did) ? FilterTier.Outer
        : FilterTier.None;

    public Task WriteAsync(RelationshipKind kind, string from, string to) =>
        Edges.WriteRelationshipAsync(new() { Kind = kind, From = from, To = to }).ResponseAsync;

    public Task DeleteAsync(RelationshipKind kind, string from, string to) =>
        Edges.DeleteRelationshipAsync(new() { Kind = kind, From = from, To = to }).ResponseAsync;

    public async Task<Dictionary<string, double>> EdgesAsync(RelationshipKind kind, string from) =>
        (await Edges.ListRelationshipsAsync(new() { Kind = kind, From = from, PageSize = 100 }))
            .Relationships.ToDictionary(edge => edge.To, edge => edge.Weight);

    public async Task<PurgeCompleted> PurgeAsync(DateTimeOffset asOf)
    {
        var request = new PurgeRequested
        {
            RunId = Guid.NewGuid(),
            Owner = ServiceNames.NetworkCrawler,
            AsOf = asOf,
            Cutoff = asOf.AddHours(-72),
            MinWeight = 0.001,
        };
        await Bus.PublishAsync(request);
        return await Bus.WaitForAsync<PurgeCompleted>(report => report.RunId == request.RunId);
    }

    public async ValueTask DisposeAsync()
    {
        await Host.DisposeAsync();
        await Bus.DisposeAsync();
        await World.DisposeAsync();
        await Environment.DisposeAsync();
    }
}

/// <summary>One crawler for every test that needs no settings of its own. Fresh accounts keep them apart.</summary>
[SetUpFixture]
internal sealed class SharedRig
{
    public static Rig Crawler { get; private set; } = null!;

    [OneTimeSetUp]
    public async Task Start() => Crawler = await Rig.StartAsync();

    [OneTimeTearDown]
    public ValueTask Stop() => Crawler.DisposeAsync();
}
