using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Weir.Servers.Processes;

/// <summary>
/// Writes and reads a file that holds a pid and is dated with the process's start time. The
/// system reuses pids, so a process must match both.
/// </summary>
public static class PidFile
{
    // A start time is not exact. It is an offset from the boot time, which each process works out anew.
    private static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(3);

    public static void Write(string path, int pid, DateTime startedUtc)
    {
        var temporary = path + ".new";
        File.WriteAllText(temporary, pid.ToString(CultureInfo.InvariantCulture) + "\n");
        File.SetLastWriteTimeUtc(temporary, startedUtc);
        File.Move(temporary, path, overwrite: true);
    }

    /// <summary>
    /// Returns the process that the file was written for, or null if it no longer runs.
    /// </summary>
    public static Process? Find(string path)
    {
        try
        {
            var pid = int.Parse(File.ReadAllText(path), CultureInfo.InvariantCulture);
            var process = Process.GetProcessById(pid);
            var startDifference = process.StartTime.ToUniversalTime() - File.GetLastWriteTimeUtc(path);
            if (startDifference.Duration() < Tolerance && !Posix.HasEnded(process))
            {
                return process;
            }

            process.Dispose();
            return null;
        }
        catch (Exception error) when (error is IOException or FormatException or OverflowException
            or ArgumentException or InvalidOperationException or Win32Exception)
        {
            // The file is missing or damaged, or its process has ended.
            return null;
        }
    }
}
