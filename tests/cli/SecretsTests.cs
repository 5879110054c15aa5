namespace Weir.Cli.Tests;

internal sealed class SecretsTests
{
    [Test]
    public async Task AnEnvFileIsItsOwnersAloneAndTouchesNoNeighbour()
    {
        using var scratch = new ScratchFolder();
        await File.WriteAllTextAsync(scratch[".env.new"], "mine");

        var run = await Run.WeirAsync("secrets", "--env-file", scratch[".env"]);

        Assert.That(run.ExitCode, Is.Zero);
        Assert.That(Directory.GetFiles(scratch.Path), Is.EquivalentTo(new[] { scratch[".env"], scratch[".env.new"] }));
        Assert.That(await File.ReadAllTextAsync(scratch[".env.new"]), Is.EqualTo("mine"));
        Assert.That(new FileInfo(scratch[".env"]).UnixFileMode, Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite));
    }
}
