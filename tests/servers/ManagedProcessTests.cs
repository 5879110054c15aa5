using System.Diagnostics;
using Weir.Servers.Processes;

namespace Weir.Servers.Tests;

internal sealed class ManagedProcessTests
{
    private ScratchFolder _scratch = null!;
    private DataFolder _folder = null!;

    [SetUp]
    public void CreateFolder()
    {
        _scratch = new ScratchFolder();
        _folder = new DataFolder(_scratch["my data"]);
        _folder.Create();
    }

    [TearDown]
    public void DeleteFolder() => _scratch.Dispose();

    [Test]
    public async Task AProcessThatEndsWhileStartingIsReportedWithItsLastWords()
    {
        var launch = new Launch(["sh", "-c", "echo no such disk >&2; exit 3"]);
        var process = new ManagedProcess("broken", _folder, launch, _ => Task.FromResult(false));

        await Assert.ThatAsync(
            () => process.StartAsync(),
            Throws.TypeOf<StartupException>().With.Message.StartsWith("broken stopped while starting (exit code 3): no such disk."));
    }

    /// <summary>The terminal sends Ctrl-C to its own process group. macOS has only the second of these programs.</summary>
    [Test]
    public async Task AProcessLeadsAGroupOfItsOwn([Values("setsid", "perl")] string installed)
    {
        var prefix = NewSession.CommandPrefix(program => program == installed ? Programs.Find(program) : null);
        Assume.That(prefix, Is.Not.Empty, $"{installed} is not installed.");

        var result = await Programs.RunAsync([.. prefix, "sh", "-c", "echo $$ $(ps -o pgid= -p $$)"], default);

        var ids = result.Output.Split(' ');
        Assert.That(ids, Has.Length.EqualTo(2).And.All.EqualTo(ids[0]));
    }

    [Test]
    public async Task LeftoversAreStopped()
    {
        var process = new ManagedProcess("sleeper", _folder, new Launch(["sleep", "60"]), _ => Task.FromResult(true));
        await process.StartAsync();

        Assert.That(await Leftovers.StopAsync(_folder), Is.EqualTo(new[] { "sleeper" }));
        Assert.That(await process.Exited, Is.EqualTo(128 + (int)Signal.Terminate));
        Assert.That(Directory.GetFiles(_folder.RunFolder), Is.Empty);
    }

    [Test]
    public async Task AProcessThatOnlyInheritedThePidIsLeftAlone()
    {
        using var stranger = Process.Start("sleep", "60");
        PidFile.Write(_folder.PidFile("redis"), stranger.Id, DateTime.UtcNow.AddHours(-1));
        await File.WriteAllTextAsync(_folder.PidFile("postgres"), "not a number");

        var stopped = await Leftovers.StopAsync(_folder);
        var survived = !stranger.HasExited;
        stranger.Kill();

        Assert.That(stopped, Is.Empty);
        Assert.That(survived);
    }

    [Test]
    public void OnlyALongLogIsRotated()
    {
        var path = _folder.LogFile("talker");
        File.WriteAllText(path, "one\ntwo\n");

        LogFile.Rotate(path, limit: 8);
        Assert.That(LogFile.Tail(path, 1), Is.EqualTo(new[] { "two" }));

        LogFile.Rotate(path, limit: 7);
        Assert.That((File.ReadAllText(path), File.ReadAllText(path + ".1")), Is.EqualTo(("", "one\ntwo\n")));
    }
}
