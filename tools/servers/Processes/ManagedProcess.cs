using System.Diagnostics;
using System.Net.Sockets;

namespace Weir.Servers.Processes;

/// <summary>A long-lived child process with a pid file, a log and a readiness probe. It can be started again after it ends.</summary>
public sealed class ManagedProcess(string name, DataFolder folder, Launch launch, Func<CancellationToken, Task<bool>> isReady)
{
    private static readonly TimeSpan ProbeLimit = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ProbeInterval = TimeSpan.FromMilliseconds(100);

    private Process? _process;
    private long _logStart;

    public string Name => name;

    public string LogPath => folder.LogFile(name);

    /// <summary>Completes with the exit code when the latest start ends.</summary>
    public Task<int> Exited { get; private set; } = Task.FromResult(0);

    /// <summary>What the latest start has logged, or the end of it.</summary>
    public IReadOnlyList<string> LogTail(int lines) => LogFile.Tail(LogPath, lines, _logStart);

    /// <summary>Starts the process, unless it runs, and waits until it is ready.</summary>
    public async Task StartAsync(CancellationToken cancellation = default)
    {
        await SpawnAsync(cancellation);
        var started = Stopwatch.GetTimestamp();
        while (!await ProbeAsync(cancellation))
        {
            if (Exited.IsCompleted)
            {
                throw new StartupException($"{name} stopped while starting (exit code {await Exited}): {LastWords()} See {LogPath}.");
            }

            if (Stopwatch.GetElapsedTime(started) > launch.StartLimit)
            {
                throw new StartupException($"{name} was not ready after {launch.StartLimit.TotalSeconds:0} s. See {LogPath}.");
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

    /// <summary>Stops the process in good order.</summary>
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
            File.Delete(folder.PidFile(name));
        }
    }

    // The shell hands the log to the program and becomes it, so the pid is the program's and its output needs no reader.
    // A session of its own keeps the terminal's Ctrl-C from it: whoever started it decides the order of stopping.
    private ProcessStartInfo StartInfo()
    {
        string[] session = Programs.Find("setsid") is { } setsid ? [setsid] : [];
        var start = new ProcessStartInfo("/bin/sh", ["-c", "exec \"$@\" >>\"$0\" 2>&1 </dev/null", LogPath, .. session, .. launch.Command])
        {
            WorkingDirectory = folder.Root,
        };
        foreach (var (variable, value) in launch.Environment)
        {
            start.Environment[variable] = value;
        }

        return start;
    }

    private async Task<bool> ProbeAsync(CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ProbeLimit);
        try
        {
            return await isReady(limit.Token);
        }
        catch (Exception error) when (error is SocketException or IOException or HttpRequestException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            return false;
        }
    }

    // A .NET program that fails ends with a stack trace, whose first line has the cause.
    private string LastWords()
    {
        var lines = LogTail(200);
        var cause = lines.LastOrDefault(line => line.StartsWith("Unhandled exception.", StringComparison.Ordinal));
        return (cause ?? string.Join(' ', lines.TakeLast(2))).TrimEnd('.') + ".";
    }
}
