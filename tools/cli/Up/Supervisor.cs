using Weir.Cli.Output;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Cli.Up;

/// <summary>Starts again whatever ends, for as long as the stack is up, and keeps the logs from filling the disk.</summary>
internal sealed class Supervisor(Terminal terminal, TimeProvider time) : IAsyncDisposable
{
    private const long LogLimit = 20_000_000;

    private static readonly TimeSpan Settled = TimeSpan.FromMinutes(1);

    private readonly CancellationTokenSource _stopping = new();
    private readonly List<Task> _watches = [];

    /// <summary>Half a second at first, doubling to 30 s for a process that keeps ending before it has settled.</summary>
    public static TimeSpan PauseAfter(int earlyExits) => TimeSpan.FromSeconds(Math.Min(0.5 * Math.Pow(2, earlyExits), 30));

    public void Watch(ManagedProcess process)
    {
        lock (_watches)
        {
            _watches.AddRange(RestartAsync(process, _stopping.Token), RotateAsync(process, _stopping.Token));
        }
    }

    /// <summary>Stops watching. The processes stay as they are.</summary>
    public async ValueTask DisposeAsync()
    {
        await _stopping.CancelAsync();
        await Task.WhenAll(_watches).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        _stopping.Dispose();
    }

    private async Task RestartAsync(ManagedProcess process, CancellationToken stopping)
    {
        for (var earlyExits = 0; ; earlyExits++)
        {
            var started = time.GetTimestamp();
            var exitCode = await process.Exited.WaitAsync(stopping);
            earlyExits = time.GetElapsedTime(started) > Settled ? 0 : earlyExits;
            terminal.Error($"{process.Name} stopped (exit code {exitCode}); starting it again. Its log is {process.LogPath}.");
            await Task.Delay(PauseAfter(earlyExits), time, stopping);
            try
            {
                await process.SpawnAsync(stopping);
            }
            catch (Exception error) when (error is StartupException or IOException)
            {
                terminal.Error(error.Message);
            }
        }
    }

    private async Task RotateAsync(ManagedProcess process, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromMinutes(1), time);
        while (await timer.WaitForNextTickAsync(stopping))
        {
            try
            {
                LogFile.Rotate(process.LogPath, LogLimit);
            }
            catch (IOException error)
            {
                terminal.Error($"Could not rotate {process.LogPath}: {error.Message}");
            }
        }
    }
}
