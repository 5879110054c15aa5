using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Weir.Servers.Processes;

/// <summary>
/// A file that holds a pid and is dated with its process's start. Pids are reused, so only a process that matches both is ours.
/// </summary>
public static class PidFile
{
    // The system reports a start as an offset from a boot time that it works out anew for each asker.
    private static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(3);

    public static void Write(string path, int pid, DateTime startedUtc)
    {
        var draft = path + ".new";
        File.WriteAllText(draft, pid.ToString(CultureInfo.InvariantCulture) + "\n");
        File.SetLastWriteTimeUtc(draft, startedUtc);
        File.Move(draft, path, overwrite: true);
    }

    /// <summary>The process that the file was written for, if it still runs.</summary>
    public static Process? Find(string path)
    {
        try
        {
            var process = Process.GetProcessById(int.Parse(File.ReadAllText(path), CultureInfo.InvariantCulture));
            if ((process.StartTime.ToUniversalTime() - File.GetLastWriteTimeUtc(path)).Duration() < Tolerance && !Posix.HasEnded(process))
            {
                return process;
            }

            process.Dispose();
            return null;
        }
        catch (Exception error) when (error is IOException or FormatException or OverflowException or ArgumentException
            or InvalidOperationException or Win32Exception)
        {
            return null;
        }
    }
}
