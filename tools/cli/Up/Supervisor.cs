using Weir.Cli.Output;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Cli.Up;

/// <summary>
/// Restarts any watched process that ends, and rotates its log so that it does not fill the
/// disk.
/// </summary>
internal sealed class Supervisor(Terminal terminal, TimeProvider time) : IAsyncDisposable
{
    private const long MaxLogBytes = 20_000_000;

    /// <summary>
    /// After a process has run this long, its restart delay is the shortest again.
    /// </summary>
    private static readonly TimeSpan StableUptime = TimeSpan.FromMinutes(1);

    private readonly CancellationTokenSource _stopping = new();
    private readonly List<Task> _watches = [];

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

    /// <summary>
    /// The delay is half a second at first, and doubles with each early exit up to 30 seconds.
    /// </summary>
    private static TimeSpan RestartDelay(int earlyExits) =>
        TimeSpan.FromSeconds(Math.Min(0.5 * Math.Pow(2, earlyExits), 30));

    private async Task RestartAsync(ManagedProcess process, CancellationToken stopping)
    {
        var earlyExits = 0;
        while (true)
        {
            var started = time.GetTimestamp();
            var exitCode = await process.Exited.WaitAsync(stopping);
            if (time.GetElapsedTime(started) > StableUptime)
            {
                earlyExits = 0;
            }

            terminal.Error(
                $"{process.Name} stopped (exit code {exitCode}); starting it again. Its log is {process.LogPath}.");
            await Task.Delay(RestartDelay(earlyExits), time, stopping);
            earlyExits++;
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
                LogFile.Rotate(process.LogPath, MaxLogBytes);
            }
            catch (IOException error)
            {
                terminal.Error($"Could not rotate {process.LogPath}: {error.Message}");
            }
        }
    }
}
