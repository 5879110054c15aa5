using System.Net;
using System.Text.Json.Nodes;
using Weir.Contracts;
using Weir.Servers.Processes;

namespace Weir.Cli.Tests;

/// <summary>One real <c>weir up --demo</c>, shared by the tests until one of them ends it.</summary>
internal sealed class StackTests
{
    private const string Member = "demo.weir.test";

    private static readonly string[] Servers = ["postgres", "rabbitmq", "redis"];

    private readonly WeirStack _stack = new();

    [SetUp]
    public Task StartUnlessRunning() => _stack.PidOf("postgres") is null
        ? _stack.UpAsync(["--demo"], new Dictionary<string, string> { ["Retention:Hours"] = "50" })
        : Task.CompletedTask;

    [OneTimeTearDown]
    public async Task Stop() => await _stack.DisposeAsync();

    [Test]
    public async Task UpPrintsItsAddressesAndTheFirstLinks()
    {
        await Eventually.That(() => _stack.Output, Does.Contain($"http://127.0.0.1:{_stack.Port + 1}").And.Contain("from your follows"));

        Assert.That(Servers.Append(ServiceNames.QueryApi).Select(_stack.PidOf), Has.None.Null);
        Assert.That(_stack.Output, Does.Not.Contain(_stack.AdminKey));
    }

    [TestCase("top --limit 3", "  3. ", "links")]
    [TestCase("feed --limit 3", " ago", "activities")]
    [TestCase("status", "connected to", "services")]
    [TestCase("status", " this week", "proxy")]
    [TestCase("network stats", "First degree", "firstDegree")]
    [TestCase("network stats --degree 1", "Sources", "accounts")]
    [TestCase("network refresh --degree 1", "Network: ", "state")]
    [TestCase("network why @Demo.Weir.Test", "@demo.weir.test is outside the network", "account")]
    [TestCase("backfill demo.weir.test", "Queued", "queuedAccounts")]
    [TestCase("members", "demo.weir.test", "members")]
    [TestCase("invite --uses 3", "/join?invitation=", "url")]
    [TestCase("purge --dry-run", "Would remove", "reports")]
    [TestCase("add https://bsky.app/profile/demo.weir.test", "Added @demo.weir.test", "token")]
    public async Task EachCommandAnswersInWordsAndAsJson(string line, string words, string field)
    {
        await Eventually.That(async () => (await RunAsync(line)).Output, Does.Contain(words));

        var json = await RunAsync($"{line} --json");

        Assert.That((json.ExitCode, json.Error), Is.EqualTo((0, "")));
        Assert.That(JsonNode.Parse(json.Output)![field], Is.Not.Null);
    }

    [Test]
    public async Task EveryExampleInTheApisPageGivesWhatItSays()
    {
        foreach (var example in await ApiExample.ReadAllAsync())
        {
            await Eventually.That(() => example.RunAsync(_stack), Does.Contain(example.Expected));
        }
    }

    [Test]
    public async Task ALinkedMembersSettingsPageCountsTheRepeatsThatWereHidden()
    {
        using var browser = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        var settings = new Uri(_stack.Http.BaseAddress!, "settings");
        await browser.GetAsync((string)JsonNode.Parse((await RunAsync($"add {Member} --json")).Output)!["signInUrl"]!);
        Assert.That(await browser.GetStringAsync(settings), Does.Contain("Settings").And.Not.Contain("hidden this week"));

        await new V1.MastodonService.MastodonServiceClient(_stack.Grpc())
            .LinkMastodonAccountAsync(new() { Viewer = Member, AccessToken = "demo" });
        await browser.GetStringAsync($"http://127.0.0.1:{_stack.Port + 2}/api/v1/timelines/home?limit=40&access_token=demo");

        await Eventually.That(() => browser.GetStringAsync(settings), Does.Match(@"is linked.\s+[1-9][0-9]* repeats? hidden this week"));
    }

    [Test]
    public async Task TheCallersSettingsReachTheServices()
    {
        var run = JsonNode.Parse((await RunAsync("purge --dry-run --json")).Output)!;

        Assert.That((DateTime)run["startedAt"]! - (DateTime)run["cutoff"]!, Is.EqualTo(TimeSpan.FromHours(50)).Within(1).Minutes);
    }

    [Test]
    public async Task AMemberReachesARemoteServerWithTheirTokenAlone()
    {
        var token = (string)JsonNode.Parse((await RunAsync($"add {Member} --json")).Output)!["token"]!;
        string[] remote = ["--server", $"http://127.0.0.1:{_stack.Port + 1}", "--key", token];

        Assert.That((await Run.WeirAsync(["network", "stats", .. remote])).Output, Does.Contain("First degree"));
        (await Run.WeirAsync(["status", .. remote])).AssertFailedWithOneLine(1, "needs the admin key");
        (await RunAsync("add nobody.test")).AssertFailedWithOneLine(1, "nobody.test");
    }

    [Test]
    public async Task WithTwoMembersACommandSaysWhoseNetworkItShows()
    {
        var follows = JsonNode.Parse((await RunAsync("network stats --degree 1 --json")).Output)!;
        var second = (string)follows["accounts"]![0]!["profile"]!["did"]!;
        await RunAsync($"add {second}");
        try
        {
            Assert.That((await RunAsync("top")).Error, Does.Contain("There are 2 members").And.Contain("weir top HANDLE"));
            Assert.That((await RunAsync($"top {Member}")).Error, Is.Empty);
            (await RunAsync("network stats")).AssertFailedWithOneLine(1, "Name a member with their HANDLE");
        }
        finally
        {
            await RunAsync($"remove {second}");
        }
    }

    [TestCase("top --hours 999999", "--hours: ")]
    [TestCase("invite --days 999", "--days: ")]
    [TestCase("top not_a_handle", "HANDLE: ")]
    public async Task ARefusalNamesWhatWasTypedAndNotTheApisField(string line, string expected) =>
        (await RunAsync(line)).AssertFailedWithOneLine(1, expected);

    [Test]
    public async Task AKilledServiceAndAKilledServerComeBack()
    {
        await Task.WhenAll(_stack.KillAsync(ServiceNames.NetworkCrawler), _stack.KillAsync("postgres"));

        await Eventually.That(async () => (await RunAsync("status")).ExitCode, Is.Zero);
        Assert.That(_stack.Output, Does.Contain("postgres stopped (exit code 137); starting it again."));
    }

    [Test]
    public async Task WhenARunWasKilledTheNextClearsUpKeepsTheDataAndStopsEverything()
    {
        await Eventually.That(async () => (await RunAsync("top")).Output, Does.Contain("from your follows"));
        var (key, leftovers) = (_stack.AdminKey, Pids());
        await _stack.StopAsync(Signal.Kill);

        await _stack.UpAsync([]);

        Assert.That(_stack.Output, Does.Contain("Stopped what an earlier run left behind"));
        Assert.That((_stack.AdminKey, (await _stack.Http.GetAsync("/readyz")).StatusCode), Is.EqualTo((key, HttpStatusCode.OK)));
        Assert.That((await RunAsync("top")).Output, Does.Contain("from your follows"));
        Assert.That((await RunAsync($"remove {Member}")).Output, Does.StartWith($"Removed {Member}."));

        var all = leftovers.Concat(Pids()).ToList();
        Assert.That(await _stack.StopAsync(), Is.Zero);
        Assert.That(all.Where(IsRunning), Is.Empty);
        Assert.That(Pids(), Is.Empty);
    }

    private static bool IsRunning(int pid) =>
        System.Diagnostics.Process.GetProcesses().Any(process => process.Id == pid && !Posix.HasEnded(process));

    private List<int> Pids() =>
        [.. Directory.GetFiles(_stack.Folder.RunFolder, "*.pid").Select(path => int.Parse(File.ReadAllText(path), null))];

    private Task<Run> RunAsync(string line) => Run.WeirAsync([.. line.Split(' '), "--data", _stack.Folder.Root]);
}
