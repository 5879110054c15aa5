using Microsoft.Extensions.Time.Testing;
using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Cli.Tests;

internal sealed class SupervisorTests
{
    [Test]
    public async Task ACrashIsReportedBeforeThePause()
    {
        using var scratch = new ScratchFolder();
        using var error = new StringWriter();
        var folder = new DataFolder(scratch.Path);
        folder.Create();
        var process = new ManagedProcess("broken", folder, new Launch(["sh", "-c", "exit 3"]), _ => Task.FromResult(true));
        await process.SpawnAsync();
        await process.Exited;
        await using var supervisor = new Supervisor(new Terminal(TextWriter.Null, error), new FakeTimeProvider());

        supervisor.Watch(process);

        await Eventually.That(error.ToString, Does.StartWith("broken stopped (exit code 3)"));
    }
}
