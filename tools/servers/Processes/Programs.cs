using System.Diagnostics;

namespace Weir.Servers.Processes;

/// <summary>Finds programs, and runs those that end by themselves.</summary>
public static class Programs
{
    /// <summary>
    /// Looks for a program in the given folders and then on PATH. Returns null if it is not
    /// installed.
    /// </summary>
    public static string? Find(string name, params IEnumerable<string> folders)
    {
        var path = Environment.GetEnvironmentVariable("PATH") ?? "";
        return folders
            .Concat(path.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries))
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
    }

    public static async Task<ProgramResult> RunAsync(IReadOnlyList<string> command, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        try
        {
            var output = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(cancellation),
                process.StandardError.ReadToEndAsync(cancellation));
            await process.WaitForExitAsync(cancellation);
            return new ProgramResult(process.ExitCode, string.Concat(output).Trim());
        }
        catch (OperationCanceledException)
        {
            await Posix.StopAsync(process, Signal.Terminate);
            throw;
        }
    }

    /// <summary>
    /// Runs a program that must succeed. <paramref name="purpose"/> completes the sentence
    /// "Could not ...".
    /// </summary>
    public static async Task RunOrThrowAsync(
        string purpose, IReadOnlyList<string> command, CancellationToken cancellation)
    {
        var result = await RunAsync(command, cancellation);
        if (result.ExitCode != 0)
        {
            var lastLines = string.Join(' ', result.Output.Split('\n').TakeLast(4));
            throw new StartupException($"Could not {purpose}: {lastLines}");
        }
    }
}
