using System.Net;
using System.Net.Sockets;
using Weir.Cli.Up;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Tests;

internal sealed class MistakeTests
{
    [TestCase("up --offline --port http", "--port must be a whole number from 1 to 65496, not 'http'")]
    [TestCase("up --offline --port 65500", "--port must be a whole number from 1 to 65496")]
    [TestCase("up --offline --demo --replay x", "Give --demo or --replay, not both")]
    [TestCase("up --offline --dmeo", "There is no option --dmeo")]
    [TestCase("up --offline --jetstream ftp://localhost", "--jetstream must be a ws:// or wss:// URL")]
    [TestCase("up --offline --appview ws://localhost", "--appview must be an http:// or https:// URL")]
    [TestCase("top --scope friends", "--scope must be one of follows, extended, network, global")]
    [TestCase("top --limit 101", "--limit must be a whole number from 1 to 100")]
    [TestCase("top --huors", "There is no option --huors")]
    [TestCase("add", "Required argument 'HANDLE' missing")]
    [TestCase("pot", "There is no command 'pot'")]
    [TestCase("memebrs", "Did you mean 'members'?")]
    [TestCase("tpo", "Did you mean 'top'?")]
    [TestCase("network stat", "Did you mean 'stats'?")]
    public async Task AMistakeInTheCommandLineIsNamed(string line, string message) =>
        (await Run.WeirAsync(line.Split(' '))).AssertFailedWithOneLine(2, message);

    [Test]
    public async Task WithoutACommandItListsThem()
    {
        var run = await Run.WeirAsync();

        Assert.That(run.ExitCode, Is.Zero);
        Assert.That(run.Output, Does.Contain("weir [command]").And.Contain("network"));
    }

    [TestCase("help", "weir [command]")]
    [TestCase("help invite", "--uses")]
    public async Task HelpIsACommandToo(string line, string text)
    {
        var run = await Run.WeirAsync(line.Split(' '));

        Assert.That((run.ExitCode, run.Output.Contains(text)), Is.EqualTo((0, true)));
    }

    [TestCase(0)]
    [TestCase(30)]
    public async Task ATakenPortIsNamedBeforeAnythingStarts(int offset)
    {
        using var scratch = new ScratchFolder();
        var port = FreePorts.Block(PortPlan.Count);
        using var other = new TcpListener(IPAddress.Loopback, port + offset);
        other.Start();

        var run = await Run.WeirAsync("up", "--offline", "--port", $"{port}", "--data", scratch.Path);

        run.AssertFailedWithOneLine(1, $"Port {port + offset} is already in use");
    }

    [Test]
    public async Task AFolderServesOneStackAtATime()
    {
        using var scratch = new ScratchFolder();
        using var first = DataFolderLock.Acquire(new DataFolder(scratch.Path), new PortPlan(9000));

        var run = await Run.WeirAsync("up", "--offline", "--data", scratch.Path);

        run.AssertFailedWithOneLine(1, $"Weir is already running on {scratch.Path}");
        Assert.That(DataFolderLock.PortsOf(new DataFolder(scratch.Path)), Is.EqualTo(new PortPlan(9000)));
    }

    [Test]
    public async Task AFileIsNoDataFolder()
    {
        using var scratch = new ScratchFolder();
        await File.WriteAllTextAsync(scratch["file"], "");

        (await Run.WeirAsync("up", "--offline", "--data", scratch["file"])).AssertFailedWithOneLine(1, "as the data folder");
    }

    [Test]
    public void AMissingProgramIsNamed() => Assert.That(
        () => ServiceCatalog.RequireInstalled([.. ServiceNames.All, ServiceCatalog.Simulator, "not-built"]),
        Throws.TypeOf<StartupException>().With.Message.Contains("Weir.NotBuilt.dll is missing"));

    [Test]
    public async Task AMissingCaptureIsNamed()
    {
        using var scratch = new ScratchFolder();
        var port = $"{FreePorts.Block(PortPlan.Count)}";

        var run = await Run.WeirAsync("up", "--offline", "--replay", scratch["none.jsonl"], "--port", port, "--data", scratch["data"]);

        run.AssertFailedWithOneLine(1, $"Cannot read {scratch["none.jsonl"]}: there is no such file.");
    }

    // The handle shows too that a leading @ is not taken for a file of arguments.
    [Test]
    public async Task AServerThatIsNotThereIsNamed()
    {
        var server = $"http://127.0.0.1:{FreePorts.Next()}";

        (await Run.WeirAsync("add", "@name.test", "--server", server)).AssertFailedWithOneLine(1, $"No Weir answers gRPC at {server}");
    }
}
