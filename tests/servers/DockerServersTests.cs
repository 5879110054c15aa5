using System.Text.Json.Nodes;
using Weir.Servers.Docker;
using Weir.Servers.Processes;

namespace Weir.Servers.Tests;

/// <summary>What Weir asks of Docker, and what it does when that fails. No engine is needed.</summary>
internal sealed class DockerServersTests
{
    private const string FailToPull = "echo 'pull access denied' >&2; exit 125";

    private ScratchFolder _scratch = null!;
    private ServerSetOptions _options = null!;

    private string IdentityFile => Path.Combine(_options.Folder.Root, "servers.json");

    [SetUp]
    public void CreateFolder()
    {
        _scratch = new ScratchFolder();
        _options = new ServerSetOptions(new DataFolder(_scratch["data"]), new ServerPorts(FreePorts.Block(ServerPorts.Count)))
        {
            RequiredKind = null,
            Durable = false,
        };
        _options.Folder.Create();
    }

    [TearDown]
    public void DeleteFolder() => _scratch.Dispose();

    [Test]
    public void ContainersListenOnLoopbackAndKeepPasswordsOffTheCommandLine()
    {
        var identity = ServerIdentity.Generate(ServerKind.Docker);
        _options = _options with { Ports = new ServerPorts(9000) };

        var words = CommandsOf(identity);

        Assert.That(
            ValuesOf("--publish", words),
            Is.EquivalentTo(new[] { "127.0.0.1:9000:15672", "127.0.0.1:9001:5432", "127.0.0.1:9002:6379", "127.0.0.1:9003:5672" }));
        foreach (var password in new[] { identity.PostgresPassword, identity.RabbitMqPassword, identity.RedisPassword })
        {
            Assert.That(words, Has.None.Contains(password));
        }
    }

    [Test]
    public void ANewFolderKeepsItsDataInVolumesAndRunsAsTheImagesOwnUsers()
    {
        var words = CommandsOf(ServerIdentity.Generate(ServerKind.Docker));

        Assert.That(ValuesOf("--volume", words), Has.Exactly(3).Items.And.All.Match("^weir-[0-9a-f]{12}-[a-z]+:/"));
        Assert.That(words, Does.Not.Contain("--user").And.Contain(Images.RabbitMq));
    }

    [Test]
    public void AFolderThatRelease10UsedKeepsItsSubfoldersAndItsBroker()
    {
        MarkAsRelease10Did();
        File.WriteAllText(_options.Folder.ServiceKeyFile, "written after the first start");

        var words = CommandsOf(ServerIdentity.Load(_options.Folder)!);

        Assert.That(ValuesOf("--volume", words), Has.Exactly(3).Items.And.All.StartWith(_options.Folder.Root));
        Assert.That(words, Does.Contain("--user").And.Contain("rabbitmq:4.1-management"));
    }

    [Test]
    public async Task WhenTheContainersFailWeirSaysWhyAndRunsPrivateServers()
    {
        // The folder is also one that 1.0 gave to Docker before a start that failed.
        MarkAsRelease10Did();
        var docker = new FakeDocker(_scratch, FailToPull);
        List<string> reports = [];

        await using var servers = await ServerSet.StartAsync(_options with { DockerProgram = docker.Program, Report = reports.Add });

        Assert.That(reports, Has.One.Contains("did not start in Docker").And.One.Contains("pull access denied"));
        Assert.That(await SqlQueries.QueryAsync<int>(servers.Addresses.PostgresAsAdministrator(), "SELECT 7"), Is.EqualTo(new[] { 7 }));
        Assert.That(ServerIdentity.Load(_options.Folder)?.Kind, Is.EqualTo(ServerKind.Private));
        Assert.That(docker.Calls[^1], Does.StartWith("volume rm"));
        Assert.That(Directory.GetFiles(_options.Folder.Root, "servers.json.failed-*"), Has.One.Items);
    }

    [Test]
    public async Task WhenDockerIsRequiredAFailureIsFinalAndLeavesTheFolderUndecided()
    {
        var options = _options with { DockerProgram = new FakeDocker(_scratch, FailToPull).Program, RequiredKind = ServerKind.Docker };

        await Assert.ThatAsync(
            () => ServerSet.StartAsync(options), Throws.TypeOf<StartupException>().With.Message.Contains("pull access denied"));

        Assert.That(IdentityFile, Does.Not.Exist);
    }

    [Test]
    public async Task AFolderWithDataInDockerNeverFallsBack()
    {
        ServerIdentity.Generate(ServerKind.Docker).Save(_options.Folder);
        var docker = new FakeDocker(_scratch, FailToPull);

        await Assert.ThatAsync(
            () => ServerSet.StartAsync(_options with { DockerProgram = docker.Program }), Throws.TypeOf<StartupException>());

        Assert.That(ServerIdentity.Load(_options.Folder)?.Kind, Is.EqualTo(ServerKind.Docker));
        Assert.That(docker.Calls, Has.None.StartWith("volume"));
    }

    [Test]
    public async Task KillingAServerRemovesItsContainer()
    {
        var docker = new FakeDocker(_scratch, "exec sleep 60");
        var engine = new DockerEngine(docker.Program, IsRootless: false);
        var launch = new DockerServers(engine, _options, ServerIdentity.Generate(ServerKind.Docker)).Describe().Redis;
        var redis = new ManagedProcess(
            "redis", _options.Folder, launch, _ => Task.FromResult(docker.Calls is [_, _, ..]));
        await redis.StartAsync();

        await redis.KillAsync();

        var removal = $"rm --force {ValuesOf("--name", [.. launch.Command]).Single()}";
        Assert.That(docker.Calls, Is.EqualTo(new[] { removal, string.Join(' ', launch.Command.Skip(1)), removal }));
    }

    private static IEnumerable<string> ValuesOf(string flag, string[] words) =>
        words.Where((_, index) => index > 0 && words[index - 1] == flag);

    private string[] CommandsOf(ServerIdentity identity)
    {
        var launches = new DockerServers(new DockerEngine("docker", IsRootless: false), _options, identity).Describe();
        return [.. launches.Postgres.Command, .. launches.RabbitMq.Command, .. launches.Redis.Command];
    }

    private void MarkAsRelease10Did()
    {
        ServerIdentity.Generate(ServerKind.Docker).Save(_options.Folder);
        var identity = JsonNode.Parse(File.ReadAllText(IdentityFile))!.AsObject();
        Assert.That(identity.Remove("docker"));
        File.WriteAllText(IdentityFile, identity.ToJsonString());
    }
}
