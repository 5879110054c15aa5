using System.ComponentModel;
using System.Diagnostics;
using NUnit.Framework;

namespace Weir.TestSupport;

/// <summary>Runs other people's programs against Weir.</summary>
public static class Tool
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(5);

    /// <summary>Returns its standard output. Fails the test if it fails, and skips the test if it is not installed.</summary>
    public static async Task<string> RunAsync(
        string program, IEnumerable<string> arguments, string? folder = null, IReadOnlyDictionary<string, string>? environment = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        using var process = Start(start);
        try
        {
            var output = await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
                .WaitAsync(Limit);
            await process.WaitForExitAsync();
            Assert.That(process.ExitCode, Is.Zero, $"{program} {string.Join(' ', start.ArgumentList)}\n{string.Concat(output)}");
            return output[0];
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    /// <summary>Installs npm packages, once, and returns the folder that holds their <c>node_modules</c>.</summary>
    public static async Task<string> InstallFromNpmAsync(string name, params string[] packages)
    {
        var folder = Directory.CreateDirectory(Path.Combine(Repository.Root, "artifacts", "npm", name)).FullName;
        var (marker, wanted) = (Path.Combine(folder, "installed"), string.Join(' ', packages));
        if (!File.Exists(marker) || await File.ReadAllTextAsync(marker) != wanted)
        {
            await RunAsync(
                "npm",
                ["install", "--prefix", ".", "--no-audit", "--no-fund", "--no-update-notifier", "--ignore-scripts", .. packages],
                folder);
            await File.WriteAllTextAsync(marker, wanted);
        }

        return folder;
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception)
        {
            throw new IgnoreException($"{start.FileName} is not installed.");
        }
    }
}
