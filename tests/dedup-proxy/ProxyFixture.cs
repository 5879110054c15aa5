using System.Globalization;
using Weir.Contracts;
using Weir.Simulator;

namespace Weir.DedupProxy.Tests;

/// <summary>A proxy on real servers before a simulated Mastodon, whose streams are on another port. Each test has a new reader.</summary>
[Parallelizable(ParallelScope.Self)]
internal abstract class ProxyFixture
{
    protected TestEnvironment Servers { get; private set; } = null!;

    protected Simulation Sim { get; private set; } = null!;

    protected ServiceHost Proxy { get; private set; } = null!;

    protected MastodonUser Reader { get; private set; } = null!;

    /// <summary>Accounts that the reader follows.</summary>
    protected MastodonUser[] Friends { get; private set; } = [];

    protected App App => new(Proxy, Reader.Token);

    protected string Origin => Proxy.Http.BaseAddress!.AbsoluteUri.TrimEnd('/');

    [OneTimeSetUp]
    public async Task Start()
    {
        (Servers, Sim) = (await TestEnvironment.CreateAsync(), await Simulation.StartAsync(new SimulationOptions { JetstreamHosts = 2 }));
        Sim.Mastodon.StreamingUrl = new Uri($"ws://{Sim.JetstreamHosts[1].V1.Authority}");
        Proxy = await StartReplicaAsync();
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
        await Proxy.DisposeAsync();
        await Sim.DisposeAsync();
        await Servers.DisposeAsync();
    }

    /// <summary>The ids, newest first.</summary>
    protected static string[] Ids(params IEnumerable<Status> oldestFirst) => [.. oldestFirst.Select(status => status.Id).Reverse()];

    /// <param name="settings">Each is <c>Name=value</c>.</param>
    protected Task<ServiceHost> StartReplicaAsync(params string[] settings)
    {
        var all = new Dictionary<string, string?>
        {
            ["Mastodon:Upstream"] = Sim.Url.AbsoluteUri,
            ["Mastodon:MaxUploadMegabytes"] = "40",
            ["Dedup:StoreSeconds"] = "60",
        };
        Array.ForEach(settings, setting => all[setting.Split('=')[0]] = setting.Split('=', 2)[1]);
        return ServiceHost.StartAsync<ProxyDb>(Servers, ServiceNames.DedupProxy, all);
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

    protected async Task<double> MetricAsync(string name, ServiceHost? replica = null) =>
        (await (replica ?? Proxy).Ops.GetStringAsync("/metrics")).Split('\n')
            .Where(line => line.StartsWith(name + "{", StringComparison.Ordinal))
            .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));
}
