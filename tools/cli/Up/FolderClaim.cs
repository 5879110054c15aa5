using System.Globalization;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>One <c>weir up</c>'s hold on a data folder. The system releases it however that process ends.</summary>
internal sealed class FolderClaim(DataFolder folder, FileStream hold) : IDisposable
{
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
        File.Exists(PortFile(folder)) && int.TryParse(File.ReadAllText(PortFile(folder)), CultureInfo.InvariantCulture, out var first)
            ? new PortPlan(first)
            : null;

    public void Dispose()
    {
        File.Delete(PortFile(folder));
        hold.Dispose();
    }

    private static string PortFile(DataFolder folder) => Path.Combine(folder.RunFolder, "port");

    private static FileStream? TryHold(DataFolder folder)
    {
        var path = Path.Combine(folder.RunFolder, "lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }
}
