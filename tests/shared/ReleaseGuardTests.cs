using System.Diagnostics;
using System.Security.Cryptography;

namespace Weir.Shared.Tests;

/// <summary>
/// A released version's frozen files and migrations never change. These tests are here and not
/// in tests/releases so that they run without building every service.
/// </summary>
internal sealed class ReleaseGuardTests
{
    private const string ListFolder = "tests/releases/released";

    private static IEnumerable<string> ReleasedVersions =>
        Directory.GetFiles(FullPath(ListFolder), "*.sha256").Select(list => Path.GetFileNameWithoutExtension(list));

    [Test]
    public void EveryEarlierVersionIsListedAsReleased()
    {
        var current = typeof(ReleaseGuardTests).Assembly.GetName().Version!;
        var earlier = Directory.GetDirectories(FullPath("tests/releases"))
            .Select(folder => Path.GetFileName(folder))
            .Where(name => Version.TryParse(name, out var version) && version < new Version(current.Major, current.Minor));

        Assert.That(earlier, Is.Not.Empty.And.SubsetOf(ReleasedVersions));
    }

    [TestCaseSource(nameof(ReleasedVersions))]
    public void NoReleasedFileIsChangedAddedOrRemoved(string version)
    {
        var released = File.ReadLines(FullPath($"{ListFolder}/{version}.sha256"))
            .Where(line => !line.StartsWith('#'))
            .Select(ReleasedFile.Parse)
            .ToList();

        var frozen = Directory.GetFiles(FullPath($"tests/releases/{version}"), "*", SearchOption.AllDirectories);
        var present = frozen.Concat(MigrationsAsOldAs(released)).Select(ReleasedFile.Read);

        Assert.That(present, Is.EquivalentTo(released), $"{version} is released. Restore its files, and add a new migration instead.");
    }

    [TestCaseSource(nameof(ReleasedVersions))]
    public async Task FreezeRefusesAReleasedVersionWithoutATag(string version)
    {
        // The copy has no Git history, like a source archive. It also keeps a broken guard away from the real files.
        using var copy = new ScratchFolder();
        var protos = $"tests/releases/{version}/protos.binpb";
        foreach (var file in new[] { "tools/freeze", $"{ListFolder}/{version}.sha256", protos })
        {
            Directory.CreateDirectory(Path.GetDirectoryName(copy[file])!);
            File.Copy(FullPath(file), copy[file]);
        }

        using var freeze = Process.Start(new ProcessStartInfo(copy["tools/freeze"], [version]) { RedirectStandardError = true })!;
        var error = await freeze.StandardError.ReadToEndAsync();
        await freeze.WaitForExitAsync();

        Assert.That(error, Does.StartWith($"{version} is released"));
        Assert.That(freeze.ExitCode, Is.EqualTo(2));
        Assert.That(copy[protos], Does.Exist);
    }

    /// <summary>
    /// Finds the migration files that are not newer than their service's last released one.
    /// Their names start with a timestamp.
    /// </summary>
    private static IEnumerable<string> MigrationsAsOldAs(IEnumerable<ReleasedFile> released)
    {
        var migrationsByFolder = released
            .Select(file => FullPath(file.RelativePath))
            .GroupBy(path => Path.GetDirectoryName(path)!)
            .Where(folder => Path.GetFileName(folder.Key) == "Migrations");
        foreach (var folder in migrationsByFolder)
        {
            var lastReleased = folder.Max(TimestampOf);
            foreach (var path in Directory.GetFiles(folder.Key).Where(path => TimestampOf(path) <= lastReleased))
            {
                yield return path;
            }
        }
    }

    /// <summary>
    /// Returns null for the model snapshot, which has no timestamp and changes with every
    /// migration.
    /// </summary>
    private static long? TimestampOf(string path) =>
        long.TryParse(Path.GetFileName(path).Split('_')[0], out var timestamp) ? timestamp : null;

    private static string FullPath(string relativePath) => Path.Combine(Repository.Root, relativePath);

    /// <summary>One line of a list, in the format that <c>sha256sum</c> writes.</summary>
    private sealed record ReleasedFile(string RelativePath, string Sha256)
    {
        public static ReleasedFile Parse(string line)
        {
            var fields = line.Split("  ", 2);
            return new ReleasedFile(RelativePath: fields[1], Sha256: fields[0]);
        }

        public static ReleasedFile Read(string path) =>
            new(Path.GetRelativePath(Repository.Root, path), Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))));
    }
}
