using System.Globalization;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>One <c>weir up</c>'s hold on a data folder. The system releases it however that process ends.</summary>
internal sealed class FolderClaim(DataFolder folder, FileStream hold) : IDisposable
{
    private const int Tries = 10;

    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(20);

    public static FolderClaim Take(DataFolder folder, PortPlan ports)
    {
        try
        {
            folder.Create();
            var hold = TryHold(folder) ?? throw new StartupException(
                $"Weir is already running on {folder.Root}. Stop it, or choose another folder with --data.");
            File.WriteAllText(PortFile(folder), ports.First.ToString(CultureInfo.InvariantCulture));
            return new FolderClaim(folder, hold);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new StartupException($"Cannot use {folder.Root} as the data folder: {error.Message}");
        }
    }

    /// <summary>The ports of the stack that runs on a folder, so that the other commands need no <c>--port</c>.</summary>
    public static PortPlan? PortsOf(DataFolder folder) =>
        File.Exists(PortFile(folder)) && IsHeld(folder)
            && int.TryParse(File.ReadAllText(PortFile(folder)), CultureInfo.InvariantCulture, out var first)
            ? new PortPlan(first)
            : null;

    public void Dispose()
    {
        File.Delete(PortFile(folder));
        hold.Dispose();
    }

    private static string PortFile(DataFolder folder) => Path.Combine(folder.RunFolder, "port");

    private static string LockFile(DataFolder folder) => Path.Combine(folder.RunFolder, "lock");

    // A run that was killed leaves its port file behind, and another program may have that port by now.
    private static bool IsHeld(DataFolder folder)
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

    // Another command's IsHeld shares the lock for an instant, so one refusal does not show that a stack runs.
    private static FileStream? TryHold(DataFolder folder)
    {
        for (var attempt = 0; attempt < Tries; attempt++)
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
