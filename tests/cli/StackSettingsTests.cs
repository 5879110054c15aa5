using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Tests;

internal sealed class StackSettingsTests
{
    private static readonly ServerAddresses Servers = new(
        "Host=127.0.0.1;Username=postgres;Password=superuser-secret",
        new Uri("amqp://weir:secret@127.0.0.1/"),
        new Uri("http://127.0.0.1/"),
        "127.0.0.1",
        Database.GenerateRolePasswords());

    [Test]
    public void AReplayTakesInEveryoneOfflineFromTheSimulator() => Assert.That(
        Variables("--replay capture.jsonl --port 9000"),
        Does.ContainKey("Jetstream__Everyone").WithValue("True")
            .And.ContainKey("Outbound__Offline").WithValue("True")
            .And.ContainKey("Jetstream__Hosts__0").WithValue("ws://127.0.0.1:9003/")
            .And.ContainKey("Bluesky__AppView").WithValue("http://127.0.0.1:9003/"));

    [Test]
    public void WithoutFlagsTheUpstreamsAreLeftToTheServices() =>
        Assert.That(Variables("").Keys, Has.None.Match("^(Jetstream|Bluesky|Outbound|Mastodon)"));

    [Test]
    public void JetstreamFlagsReplaceTheCallersWholeList() => Assert.That(
        Variables("--jetstream one.example --jetstream http://two.example:81/subscribe", "JETSTREAM__HOSTS__0", "Jetstream:Hosts:2"),
        Does.ContainKey("Jetstream__Hosts__0").WithValue("wss://one.example/")
            .And.ContainKey("Jetstream__Hosts__1").WithValue("ws://two.example:81/subscribe")
            .And.ContainKey("JETSTREAM__HOSTS__0").WithValue(null)
            .And.ContainKey("Jetstream:Hosts:2").WithValue(null));

    [Test]
    public void TheCallersSettingBeatsADefaultButNotOffline()
    {
        var variables = Variables("--demo", "bluesky__requestspersecond", "OUTBOUND__OFFLINE");

        Assert.That(variables.Keys, Has.None.EqualTo("Bluesky__RequestsPerSecond").IgnoreCase);
        Assert.That(variables, Does.ContainKey("OUTBOUND__OFFLINE").WithValue(null).And.ContainKey("Outbound__Offline").WithValue("True"));
    }

    [Test]
    public void AServiceIsToldOnlyItsOwnSecrets()
    {
        var told = string.Join(' ', Variables("").Values);

        Assert.That(told, Does.Contain(Servers.RolePasswords[ServiceNames.FirehoseIngest]));
        Assert.That(told, Does.Not.Contain(Servers.RolePasswords[ServiceNames.QueryApi]).And.Not.Contain("admin-key"));
        Assert.That(told, Does.Not.Contain("superuser-secret"));
    }

    [Test]
    public void TheJanitorIsToldWhichOwnerIsNotRunning() =>
        Assert.That(Variables(""), Does.ContainKey("Retention__SkipOwners__0").WithValue(ServiceNames.DedupProxy));

    [Test]
    public void EveryPortIsDistinctAndBelowNPlus40()
    {
        var plan = new PortPlan(9000);
        var ports = ServiceNames.All.SelectMany(service => new[] { plan.HttpOf(service), plan.GrpcOf(service), plan.OpsOf(service) })
            .OfType<int>()
            .Concat([plan.Simulator, .. Enumerable.Range(plan.Servers.First, ServerPorts.Count)]);

        Assert.That(ports, Is.Unique.And.All.InRange(9000, 9039));
    }

    private static Dictionary<string, string?> Variables(string flags, params string[] callers)
    {
        var command = new UpCommand(new Terminal(TextWriter.Null, TextWriter.Null));
        var services = ServiceNames.All.Except([ServiceNames.DedupProxy]).ToList();
        var options = command.Read(command.Parse(flags));
        return new StackSettings(options, new CallerEnvironment(callers), services, Servers, "admin-key", "service-key")
            .VariablesFor(ServiceNames.FirehoseIngest);
    }
}
