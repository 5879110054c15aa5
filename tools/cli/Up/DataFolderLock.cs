using System.Globalization;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>
/// A file lock that lets only one <c>weir up</c> use a data folder. The system releases it
/// however that process ends.
/// </summary>
internal sealed class DataFolderLock(DataFolder folder, FileStream lockFile) : IDisposable
{
    private const int MaxAttempts = 10;

    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(20);

    /// <summary>Locks the folder, and records the stack's first port in it.</summary>
    public static DataFolderLock Acquire(DataFolder folder, PortPlan ports)
    {
        try
        {
            folder.Create();
            var lockFile = TryLock(folder) ?? throw new StartupException(
                $"Weir is already running on {folder.Root}. Stop it, or choose another folder with --data.");
            File.WriteAllText(PortFile(folder), ports.First.ToString(CultureInfo.InvariantCulture));
            return new DataFolderLock(folder, lockFile);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"Cannot use {folder.Root} as the data folder: {error.Message}");
        }
    }

    /// <summary>
    /// Returns the ports of the stack that runs on a folder, or null if none does. This is why
    /// the other commands need no <c>--port</c>.
    /// </summary>
    public static PortPlan? PortsOf(DataFolder folder)
    {
        // A run that was killed leaves its port file behind, and another program may have that port by now.
        if (!File.Exists(PortFile(folder)) || !IsLocked(folder))
        {
            return null;
        }

        var text = File.ReadAllText(PortFile(folder));
        return int.TryParse(text, CultureInfo.InvariantCulture, out var first) ? new PortPlan(first) : null;
    }

    public void Dispose()
    {
        File.Delete(PortFile(folder));
        lockFile.Dispose();
    }

    private static string PortFile(DataFolder folder) => Path.Combine(folder.RunFolder, "port");

    private static string LockFile(DataFolder folder) => Path.Combine(folder.RunFolder, "lock");

    private static bool IsLocked(DataFolder folder)
    {
        try
        {
            File.OpenRead(LockFile(folder)).Dispose();
            return false;
        }
        catch (IOException)
        {
            return File.Exists(LockFile(folder));
        }
    }

    // Another command's IsLocked opens the file for an instant, so one refusal does not prove that a stack runs.
    private static FileStream? TryLock(DataFolder folder)
    {
        for (var attempt = 0; attempt < MaxAttempts; attempt++)
        {
            try
            {
                return new FileStream(LockFile(folder), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (File.Exists(LockFile(folder)))
            {
                Thread.Sleep(RetryDelay);
            }
        }

        return null;
    }
}
