using Weir.Contracts;
using Weir.FirehoseIngest.Filter;
using Weir.Internal.V1;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;
using Weir.V1;

namespace Weir.FirehoseIngest.Tests;

/// <summary>Real servers, a simulated Bluesky, and a probe in place of the other services.</summary>
[Parallelizable(ParallelScope.Self)]
internal abstract class IngestFixture
{
    protected TestEnvironment Servers { get; private set; } = null!;

    protected BusProbe Bus { get; private set; } = null!;

    protected Simulation Sim { get; set; } = null!;

    protected ServiceHost Ingest { get; set; } = null!;

    protected DidFilterStore Filter => new(Servers.Redis);

    [OneTimeSetUp]
    public async Task StartServers()
    {
        Servers = await TestEnvironment.CreateAsync();
        Bus = await BusProbe.StartAsync(Servers);
        await Filter.ReplaceAsync([]);
    }

    [OneTimeTearDown]
    public async Task StopServers()
    {
        await StopAsync();
        await Bus.DisposeAsync();
        await Servers.DisposeAsync();
    }

    /// <param name="settings">Each is <c>Name=value</c>.</param>
    protected Task<ServiceHost> StartReplicaAsync(params string[] settings)
    {
        var all = new Dictionary<string, string?>
        {
            ["Bluesky:AppView"] = Sim.Url.AbsoluteUri,
            ["Bluesky:Plc"] = Sim.Url.AbsoluteUri,
            ["Bluesky:ImageCdn"] = Sim.Url.AbsoluteUri,
            ["Bluesky:RequestsPerSecond"] = "1000",
            ["Jetstream:Hosts:0"] = Sim.Jetstream.V2.AbsoluteUri,
            ["Jetstream:ReconnectSeconds"] = "0.02",
            ["Jetstream:IdleSeconds"] = "600",
            ["Backfill:RetrySeconds"] = "0",
        };
        foreach (var setting in settings.Select(setting => setting.Split('=', 2)))
        {
            all[setting[0]] = setting[1];
        }

        return ServiceHost.StartAsync<IngestDb>(Servers, ServiceNames.FirehoseIngest, all);
    }

    protected async Task ConnectAsync(params string[] settings)
    {
        Ingest = await StartReplicaAsync(settings);
        await Eventually.True(async () => (await StatusAsync()).Connected);
    }

    protected async Task StopIngestAsync()
    {
        await (Ingest?.DisposeAsync() ?? ValueTask.CompletedTask);
        Ingest = null!;
    }

    protected async Task StopAsync()
    {
        await StopIngestAsync();
        await (Sim?.DisposeAsync() ?? ValueTask.CompletedTask);
        Sim = null!;
    }

    protected async Task<IngestStatus> StatusAsync(ServiceHost? replica = null) =>
        await new IngestService.IngestServiceClient((replica ?? Ingest).Grpc()).GetIngestStatusAsync(new GetIngestStatusRequest());

    /// <summary>A new account, which the running service's filter cache already has.</summary>
    protected async Task<Account> WatchedAsync(FilterTier tier = FilterTier.Inner)
    {
        var account = Sim.Bluesky.CreateAccount();
        await SetTierAsync(account, tier);
        return account;
    }

    protected async Task SetTierAsync(Account account, FilterTier tier)
    {
        await Filter.ApplyAsync([new FilterEntry(account.Did, tier)]);
        await Eventually.True(() => Ingest is null || Ingest.Get<DidFilterCache>().TierOf(account.Did) == tier);
    }

    /// <summary>Moves the account to a PDS of its own, which is the simulator under another name, and has that ask for an hour.</summary>
    /// <returns>Ends the pause.</returns>
    protected Func<Task> PausePdsOf(Account account)
    {
        var host = $"{Fresh.Name()}.localhost:{Sim.Url.Port}";
        var document = $$"""{"id":"{{account.Did}}","service":[{"id":"#atproto_pds","serviceEndpoint":"http://{{host}}"}]}""";
        Sim.Faults.Inject(Fault.Json(document), $"/{account.Did}");
        Sim.Faults.Inject(Fault.TooManyRequests(3600), times: 1, "com.atproto.repo", account.Did);
        return () => Servers.Redis.KeyDeleteAsync($"weir:rate-pause:{host}");
    }

    protected Task<PostCreated> PublishedAsync(RepoRecord post) => Bus.WaitForAsync<PostCreated>(made => made.Uri == post.Uri);

    protected List<PostCreated> PostsBy(Account author) => Bus.Recorded<PostCreated>(post => post.Author == author.Did);

    /// <summary>Returns once every event so far has been read and, if it was going to be, published.</summary>
    protected async Task DrainAsync()
    {
        Sim.Bluesky.CreateAccount().Post("The end");
        var last = Sim.Jetstream.LastSeq;
        await Eventually.True(
            async () => await Servers.QueryAsync<long>("SELECT seq FROM firehose_ingest.checkpoints") is [var seq] && seq >= last);
    }

    protected Task<double> MetricAsync(string name, string label = "") => Ingest.Ops.MetricAsync(name, label);
}
