using Weir.Contracts;
using Weir.Simulator;

namespace Weir.DedupProxy.Tests;

/// <summary>A proxy on real servers before a simulated Mastodon, whose streams are on another port. Each test has a new reader.</summary>
[Parallelizable(ParallelScope.Self)]
internal abstract class ProxyFixture
{
    protected TestEnvironment Servers { get; private set; } = null!;

    protected OwnServers? Own { get; private set; }

    protected Simulation Sim { get; private set; } = null!;

    protected ServiceHost Proxy { get; private set; } = null!;

    protected Counts Counts { get; private set; } = null!;

    protected MastodonUser Reader { get; private set; } = null!;

    /// <summary>Accounts that the reader follows.</summary>
    protected MastodonUser[] Friends { get; private set; } = [];

    protected App App => new(Proxy, Reader.Token);

    protected string Origin => Proxy.Http.BaseAddress!.AbsoluteUri.TrimEnd('/');

    [OneTimeSetUp]
    public async Task Start()
    {
        Own = await StartOwnServersAsync();
        Servers = await TestEnvironment.CreateAsync(Own?.Addresses);
        Sim = await Simulation.StartAsync(new SimulationOptions { JetstreamHosts = 2 });
        Sim.Mastodon.StreamingUrl = new Uri($"ws://{Sim.JetstreamHosts[1].V1.Authority}");
        Proxy = await StartReplicaAsync();
        Counts = new Counts(Proxy);
    }

    [SetUp]
    public void NewReader()
    {
        (Reader, Friends) = (Sim.Mastodon.CreateUser(), [.. Enumerable.Range(0, 4).Select(_ => Sim.Mastodon.CreateUser())]);
        Reader.Follow(Friends);
        Sim.Faults.Clear();
        Sim.Requests.Clear();
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        Counts.Dispose();
        await Proxy.DisposeAsync();
        await Sim.DisposeAsync();
        await using (Own)
        {
            await Servers.DisposeAsync();
        }
    }

    /// <summary>Null to use the shared ones.</summary>
    protected virtual Task<OwnServers?> StartOwnServersAsync() => Task.FromResult<OwnServers?>(null);

    /// <summary>The ids, newest first.</summary>
    protected static string[] Ids(params IEnumerable<Status> oldestFirst) => [.. oldestFirst.Select(status => status.Id).Reverse()];

    /// <param name="settings">Each is <c>Name=value</c>.</param>
    protected Task<ServiceHost> StartReplicaAsync(params string[] settings) => StartReplicaAsync(Servers, settings);

    protected Task<ServiceHost> StartReplicaAsync(TestEnvironment environment, params string[] settings)
    {
        var all = new Dictionary<string, string?>
        {
            ["Mastodon:Upstream"] = Sim.Url.AbsoluteUri,
            ["Mastodon:MaxUploadMegabytes"] = "40",
            ["Dedup:StoreSeconds"] = "60",
        };
        Array.ForEach(settings, setting => all[setting.Split('=')[0]] = setting.Split('=', 2)[1]);
        return ServiceHost.StartAsync<ProxyDb>(environment, ServiceNames.DedupProxy, all);
    }

    /// <summary>A post by someone whom the reader does not follow.</summary>
    protected Status Elsewhere(string text = "From afar") => Sim.Mastodon.CreateUser().Post(text);

    /// <summary>So many boosts of the post, each by an account that the reader follows.</summary>
    protected List<Status> Boosts(Status post, int count) => [.. Enumerable.Range(0, count).Select(_ =>
    {
        var booster = Sim.Mastodon.CreateUser();
        Reader.Follow(booster);
        return booster.Boost(post);
    })];

    protected List<Status> Posts(int count) => [.. Enumerable.Range(0, count).Select(index => Friends[0].Post($"Post {index}"))];
}
