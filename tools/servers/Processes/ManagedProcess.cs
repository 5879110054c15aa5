using System.Diagnostics;
using System.Net.Sockets;

namespace Weir.Servers.Processes;

/// <summary>
/// A long-lived child process with a pid file, a log and a readiness probe. It can be started
/// again after it ends.
/// </summary>
public sealed class ManagedProcess(
    string name,
    DataFolder folder,
    Launch launch,
    Func<CancellationToken, Task<bool>> isReady)
{
    private static readonly TimeSpan ProbeTimeout = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(100);

    private Process? _process;
    private long _logStart;

    public string Name => name;

    public string LogPath => folder.LogFile(name);

    /// <summary>Completes with the exit code when the latest start ends.</summary>
    public Task<int> Exited { get; private set; } = Task.FromResult(0);

    /// <summary>
    /// Returns the last lines that the process has logged since it was last started.
    /// </summary>
    public IReadOnlyList<string> LogTail(int lines) => LogFile.Tail(LogPath, lines, _logStart);

    /// <summary>Starts the process, unless it runs, and waits until it is ready.</summary>
    public async Task StartAsync(CancellationToken cancellation = default)
    {
        await SpawnAsync(cancellation);
        await WaitUntilReadyAsync(cancellation);
    }

    /// <exception cref="StartupException">The process has ended, or has taken too long.</exception>
    public async Task WaitUntilReadyAsync(CancellationToken cancellation = default)
    {
        var started = Stopwatch.GetTimestamp();
        while (!await ProbeAsync(cancellation))
        {
            if (Exited.IsCompleted)
            {
                var exitCode = await Exited;
                throw new StartupException(
                    $"{name} stopped while starting (exit code {exitCode}): {CauseFromLog()} See {LogPath}.");
            }

            if (Stopwatch.GetElapsedTime(started) > launch.StartTimeout)
            {
                throw new StartupException(
                    $"{name} was not ready after {launch.StartTimeout.TotalSeconds:0} s. See {LogPath}.");
            }

            await Task.Delay(ProbeInterval, cancellation);
        }
    }

    /// <summary>Starts the process, unless it runs, without waiting for it.</summary>
    public async Task SpawnAsync(CancellationToken cancellation = default)
    {
        if (!Exited.IsCompleted)
        {
            return;
        }

        await launch.Prepare(cancellation);
        _logStart = LogFile.Length(LogPath);
        _process?.Dispose();
        _process = Process.Start(StartInfo())!;
        PidFile.Write(folder.PidFile(name), _process.Id, DateTime.UtcNow);
        Exited = ExitCodeAsync(_process);
    }

    /// <summary>Asks the process to shut down, and waits until it has.</summary>
    public Task StopAsync() => EndAsync(launch.StopSignal);

    /// <summary>Ends the process as a crash would.</summary>
    public Task KillAsync() => EndAsync(Signal.Kill);

    private static async Task<int> ExitCodeAsync(Process process)
    {
        await process.WaitForExitAsync();
        return process.ExitCode;
    }

    private async Task EndAsync(Signal signal)
    {
        if (_process is not null)
        {
            await Posix.StopAsync(_process, signal);
            await Exited;
            await launch.CleanUp();
            File.Delete(folder.PidFile(name));
        }
    }

    private ProcessStartInfo StartInfo()
    {
        // The shell redirects the output to the log and then replaces itself with the program. So the pid
        // is the program's, and nobody has to read its output.
        List<string> arguments = ["-c", "exec \"$@\" >>\"$0\" 2>&1 </dev/null", LogPath];

        arguments.AddRange(NewSession.CommandPrefix(program => Programs.Find(program)));
        arguments.AddRange(launch.Command);
        var start = new ProcessStartInfo("/bin/sh", arguments) { WorkingDirectory = folder.Root };
        foreach (var (variable, value) in launch.Environment)
        {
            start.Environment[variable] = value;
        }

        return start;
    }

    private async Task<bool> ProbeAsync(CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(ProbeTimeout);
        try
        {
            return await isReady(timeout.Token);
        }
        catch (Exception error) when (
            error is SocketException or IOException or HttpRequestException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            return false;
        }
    }

    // A .NET program that fails ends with a stack trace, whose first line has the cause.
    private string CauseFromLog()
    {
        var lines = LogTail(200);
        var cause = lines.LastOrDefault(line => line.StartsWith("Unhandled exception.", StringComparison.Ordinal));
        return (cause ?? string.Join(' ', lines.TakeLast(2))).TrimEnd('.') + ".";
    }
}
