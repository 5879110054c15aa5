using System.Net.Http.Json;
using System.Text.Json;
using System.Text.RegularExpressions;
using k8s.Models;
using Weir.Contracts;
using Weir.Simulator;
using Weir.Simulator.Bluesky;

namespace Weir.Deployment.Tests;

/// <summary>
/// The Dockerfile's publish output, run with the settings of <c>k8s/</c> and its demo component. It reaches PostgreSQL
/// through PgBouncer where that is installed, and directly once it has been restored from a backup.
/// </summary>
[Platform("Linux", Reason = "Each service takes its own address in 127.0.0.0/8.")]
internal sealed partial class DeployedTests
{
    private readonly ScratchFolder _scratch = new();
    private readonly Collector _collector = new();
    private Simulation _world = null!;
    private Manifests _manifests = null!;
    private V1Secret _secret = null!;
    private Cluster _cluster = null!;
    private Account _friend = null!;
    private Account _member = null!;
    private string _token = "";

    private string AdminKey => _secret.StringData["ADMIN_KEY"];

    [OneTimeSetUp]
    public async Task DeployAndShareALink()
    {
        (_manifests, _secret) = (await Manifests.RenderAsync("demo"), await Command.SecretAsync());
        _world = await Simulation.StartAsync();
        await _collector.StartAsync();
        _cluster = new Cluster(_manifests, _secret, _scratch["app"], _world.Url, _collector.Port);
        await Task.WhenAll(PublishAsync(), _cluster.StartServersAsync(pooled: PgBouncer.IsInstalled));
        await _cluster.StartServicesAsync();

        (_member, _friend) = (_world.Bluesky.CreateAccount(), _world.Bluesky.CreateAccount());
        _world.Bluesky.OffStream(() => _member.Follow(_friend));
        _token = JsonElement.Parse(await WeirAsync("add", _member.Handle, "--json")).GetProperty("token").GetString()!;
        await Eventually.True(async () => await GetAsync("status", AdminKey) is var status
            && status.TryGetProperty("ingest", out var ingest) && ingest.GetProperty("connected").GetBoolean()
            && ingest.GetProperty("filterSize").GetInt32() == 2 && ingest.GetProperty("backfillQueueDepth").GetInt32() == 0);
        await Eventually.That(() => AnswerAsync("network"), Does.Contain("NETWORK_STATE_READY"));
        _friend.Share("https://news.example/first");
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await (_cluster?.DisposeAsync() ?? ValueTask.CompletedTask);
        await (_world?.DisposeAsync() ?? ValueTask.CompletedTask);
        await _collector.DisposeAsync();
        _scratch.Dispose();
    }

    [Test]
    public async Task TheProbesAnswerAndAMemberGetsTopLinks()
    {
        await Eventually.That(() => AnswerAsync("links"), Does.Contain("https://news.example/first"));
        foreach (var service in ServiceNames.All)
        {
            Assert.That(await _cluster.AnswersAsync(service, container => container.StartupProbe), service);
            Assert.That(await _cluster.AnswersAsync(service, container => container.LivenessProbe), service);
        }

        Assert.That(_scratch["app/Weir.Contracts.xml"], Does.Exist);
    }

    [Test]
    [DependsOnTest(nameof(TheProbesAnswerAndAMemberGetsTopLinks))]
    public async Task APostACallAndAPurgeAreOneTraceEachAndNoneHoldsASecret()
    {
        await WeirAsync("purge");

        await TraceAsync("receive frame", ServiceNames.FirehoseIngest, ServiceNames.ActivityFanout, ServiceNames.QueryApi);
        await TraceAsync("/v1/network", ServiceNames.QueryApi, ServiceNames.NetworkCrawler);
        await TraceAsync("purge", ServiceNames.RetentionJanitor, [.. ServiceNames.All.Except([ServiceNames.RetentionJanitor])]);
        var told = _collector.Exported + _cluster.Logs;
        Assert.That(_secret.StringData.Values.Append(_token).Where(told.Contains), Is.Empty);

        // It has the named span in the first service, and reaches the SQL of each of the others.
        Task TraceAsync(string name, string first, params string[] others) => Eventually.True(
            () => _collector.Traces.Any(trace => trace.Any(span => span.Service == first && span.Name.Contains(name))
                && others.All(service => trace.Any(span => span.Service == service && span.Scope == "Npgsql"))),
            expression: $"a whole trace of {name}");
    }

    [Test]
    [DependsOnTest(nameof(APostACallAndAPurgeAreOneTraceEachAndNoneHoldsASecret))]
    public async Task EveryMetricOfTheAlertsAndTheDashboardIsExported()
    {
        string[] files = ["prometheus/alerts.yml", "grafana/dashboards/weir.json"];
        var used = files.SelectMany(file => Metrics(File.ReadAllText(Path.Combine(Repository.Root, "deploy", file)))).Distinct().ToList();

        Assert.That(used, Is.Not.Empty);
        await Eventually.That(async () => used.Except((await ScrapeAsync()).SelectMany(Metrics)).ToList(), Is.Empty);

        static IEnumerable<string> Metrics(string text) => MetricName().Matches(text).Select(match => match.Value);
        Task<string[]> ScrapeAsync() =>
            Task.WhenAll(ServiceNames.All.Select(service => _cluster.Http.GetStringAsync($"{_cluster.UrlOf(service, "ops")}/metrics")));
    }

    [Test]
    [DependsOnTest(nameof(EveryMetricOfTheAlertsAndTheDashboardIsExported))]
    public async Task AFailedMessageIsListedAndCountsOnceItIsReplayed()
    {
        const string Queue = "query-api.post-created";
        await _cluster.QueryAsync<int>("ALTER TABLE query_api.shares ADD CONSTRAINT out_of_order CHECK (false) NOT VALID");
        _friend.Share("https://news.example/second");

        await Eventually.That(async () => $"{await GetAsync("failedMessages", AdminKey)}", Does.Contain("news.example/second"));
        await Eventually.That(() => WeirAsync("status"), Does.Match($"Error queues +1 in {Queue}"));
        Assert.That(await WeirAsync("errors"), Does.Contain(Queue).And.Contain("out_of_order").And.Contain(" ago"));
        Assert.That(await AnswerAsync("links"), Does.Not.Contain("second\""));

        await _cluster.QueryAsync<int>("ALTER TABLE query_api.shares DROP CONSTRAINT out_of_order");
        Assert.That(await WeirAsync("errors", "replay", "--queue", $"{Queue}_error"), Does.StartWith("Replayed 1 message."));
        await Eventually.That(() => AnswerAsync("links"), Does.Contain("https://news.example/second"));
        Assert.That(await WeirAsync("errors"), Does.StartWith("The error queues are empty."));
    }

    [Test]
    [DependsOnTest(nameof(AFailedMessageIsListedAndCountsOnceItIsReplayed))]
    public async Task TheManualsOutsideProgramGetsPostsActivitiesAndFollows()
    {
        await using var program = await OutsideProgram.BuildAsync();
        await program.StartAsync(_cluster.Broker);
        var stranger = _world.Bluesky.CreateAccount();

        var post = _friend.Post("Hello, bus");
        _member.Follow(stranger);

        await Eventually.That(
            () => program.Output,
            Does.Contain($"{_friend.Did} posted: Hello, bus")
                .And.Contain($"{_friend.Did} added {post.Uri}")
                .And.Contain($"{_member.Did} follows {stranger.Did}"));

        // The backup is compared with these answers, so they must have settled.
        await Eventually.That(() => AnswerAsync("feed"), Does.Contain("Hello, bus"));
    }

    [Test]
    [DependsOnTest(nameof(TheManualsOutsideProgramGetsPostsActivitiesAndFollows))]
    public async Task ABackupRestoredIntoAnEmptyStackGivesTheSameAnswers()
    {
        // With Jetstream down and the posts gone from the AppView, they can come only from the backup.
        _world.Jetstream.Down = true;
        _world.Jetstream.Disconnect();
        _world.Bluesky.OffStream(() => _friend.Records(Collections.Post).ToList().ForEach(post => post.Delete()));
        var before = await AnswersAsync();
        Assert.That(before[..2], Has.All.Contains("https://news.example/first").And.All.Contains("https://news.example/second"));
        await _cluster.AdministerAsync("pg_dump", ["--format=custom", "weir"], '>', _scratch["weir.dump"]);

        var lost = _cluster;
        _cluster = new Cluster(_manifests, _secret, _scratch["app"], _world.Url, _collector.Port);
        await Task.WhenAll(lost.DisposeAsync().AsTask(), _cluster.StartServersAsync());
        await _cluster.AdministerAsync(
            "pg_restore", ["--clean", "--if-exists", "--single-transaction", "--dbname=weir"], '<', _scratch["weir.dump"]);
        await _cluster.StartServicesAsync();

        await Eventually.That(AnswersAsync, Is.EqualTo(before));

        async Task<string[]> AnswersAsync() =>
        [
            $"{(await GetAsync($"links?viewer={_member.Did}", _token)).GetProperty("links")}",
            $"{(await GetAsync($"feed?viewer={_member.Did}", _token)).GetProperty("activities")}",
            $"{await GetAsync($"relationships?kind=RELATIONSHIP_KIND_FOLLOWS&from={_member.Did}", _token)}",
        ];
    }

    [GeneratedRegex(@"\bweir_\w+")]
    private static partial Regex MetricName();

    // The Dockerfile's own command, on what the test run has built. Compiling it for one architecture would take minutes.
    private Task<string> PublishAsync()
    {
        var command = File.ReadLines(Path.Combine(Repository.Root, "deploy", "Dockerfile")).Single(line => line.Contains("dotnet publish"));
        var arguments = command.Replace(" --arch $TARGETARCH", "", StringComparison.Ordinal).Split(' ')[2..].Select(word => word switch
        {
            "/app" => _scratch["app"],
            "Release" => Command.Configuration is "release" ? word : "Debug",
            _ => word,
        });
        return Tool.RunAsync("dotnet", [.. arguments, "--no-build", "--disable-build-servers"], Repository.Root);
    }

    private Task<string> WeirAsync(params string[] arguments) =>
        Command.RunAsync([.. arguments, "--server", _cluster.UrlOf(ServiceNames.QueryApi, "grpc"), "--key", AdminKey]);

    private async Task<string> AnswerAsync(string route) => $"{await GetAsync($"{route}?viewer={_member.Did}", _token)}";

    private async Task<JsonElement> GetAsync(string route, string key)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{_cluster.UrlOf(ServiceNames.QueryApi, "http")}/v1/{route}");
        request.Headers.Authorization = new("Bearer", key);
        using var reply = await _cluster.Http.SendAsync(request);
        return await reply.Content.ReadFromJsonAsync<JsonElement>();
    }
}
