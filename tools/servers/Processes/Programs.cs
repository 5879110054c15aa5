using System.Diagnostics;

namespace Weir.Servers.Processes;

/// <summary>Finds programs, and runs those that end by themselves.</summary>
public static class Programs
{
    /// <summary>The path of a program in one of the given folders or, failing that, on PATH.</summary>
    public static string? Find(string name, params IEnumerable<string> folders) => folders
        .Concat((Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries))
        .Select(folder => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists);

    public static async Task<(int ExitCode, string Output)> RunAsync(IReadOnlyList<string> command, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1)) { RedirectStandardOutput = true, RedirectStandardError = true };
        using var process = Process.Start(start)!;
        try
        {
            var output = await Task.WhenAll(
                process.StandardOutput.ReadToEndAsync(cancellation),
                process.StandardError.ReadToEndAsync(cancellation));
            await process.WaitForExitAsync(cancellation);
            return (process.ExitCode, string.Concat(output).Trim());
        }
        catch (OperationCanceledException)
        {
            await Posix.StopAsync(process, Signal.Terminate);
            throw;
        }
    }

    /// <summary>Runs a program that must succeed. <paramref name="purpose"/> completes the sentence "Could not ...".</summary>
    public static async Task RequireAsync(string purpose, IReadOnlyList<string> command, CancellationToken cancellation)
    {
        var (exitCode, output) = await RunAsync(command, cancellation);
        if (exitCode != 0)
        {
            throw new StartupException($"Could not {purpose}: {string.Join(' ', output.Split('\n').TakeLast(4))}");
        }
    }
}
