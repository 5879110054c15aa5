using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Weir.Servers.Processes;

/// <summary>
/// Supplies what <see cref="Process"/> lacks: signals other than SIGKILL, and the current
/// user's ids.
/// </summary>
public static class Posix
{
    private static readonly TimeSpan StopTimeout = TimeSpan.FromSeconds(30);

    public static string UserAndGroup => $"{GetUserId()}:{GetGroupId()}";

    /// <summary>Returns false if the process is gone, or is not ours to signal.</summary>
    public static bool Send(int pid, Signal signal) => Kill(pid, (int)signal) == 0;

    /// <summary>Asks a process to stop, and kills it with its children if it has not after 30 seconds.</summary>
    public static async Task StopAsync(Process process, Signal signal)
    {
        if (HasEnded(process))
        {
            return;
        }

        var wasSent = Send(process.Id, signal);
        if (!wasSent)
        {
            return;
        }

        var started = Stopwatch.GetTimestamp();
        while (!HasEnded(process))
        {
            if (Stopwatch.GetElapsedTime(started) > StopTimeout)
            {
                process.Kill(entireProcessTree: true);
            }

            await Task.Delay(20);
        }
    }

    /// <summary>
    /// Returns whether a process has ended. A zombie counts as ended, because in a container
    /// the first process may never collect the orphans of a killed run.
    /// </summary>
    public static bool HasEnded(Process process)
    {
        try
        {
            if (process.HasExited)
            {
                return true;
            }

            return OperatingSystem.IsLinux() && IsZombie(File.ReadAllText($"/proc/{process.Id}/status"));
        }
        catch (IOException)
        {
            return true;
        }
    }

    // The main thread can be a zombie while other threads still hold the sockets, so it must be the last one.
    private static bool IsZombie(string status) =>
        status.Contains("State:\tZ", StringComparison.Ordinal)
        && status.Contains("Threads:\t1\n", StringComparison.Ordinal);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Kill(int pid, int signal);

    [DllImport("libc", EntryPoint = "geteuid")]
    private static extern uint GetUserId();

    [DllImport("libc", EntryPoint = "getegid")]
    private static extern uint GetGroupId();
}
