using Weir.Contracts;
using Weir.Servers.Private;

namespace Weir.Servers.Processes;

/// <summary>
/// Stops the processes that a killed run left behind. They are found by the pid files in its
/// data folder.
/// </summary>
public static class Leftovers
{
    /// <returns>The names of the processes that were still running.</returns>
    public static async Task<IReadOnlyList<string>> StopAsync(DataFolder folder)
    {
        var names = Directory.GetFiles(folder.RunFolder, "*.pid")
            .Select(path => Path.GetFileNameWithoutExtension(path))
            .ToList();

        // The services stop first, while the servers can still take their last writes.
        var services = await StopAllAsync(folder, names.Intersect(ServiceNames.All));
        var others = await StopAllAsync(folder, names.Except(ServiceNames.All));
        return [.. services, .. others];
    }

    private static async Task<IEnumerable<string>> StopAllAsync(DataFolder folder, IEnumerable<string> names)
    {
        var stopped = await Task.WhenAll(names.Select(name => StopIfRunningAsync(folder, name)));
        return stopped.OfType<string>();
    }

    /// <returns>The name, or null if the process had already ended.</returns>
    private static async Task<string?> StopIfRunningAsync(DataFolder folder, string name)
    {
        using var process = PidFile.Find(folder.PidFile(name));
        if (process is not null)
        {
            var signal = name == "postgres" ? PrivatePostgres.FastShutdown : Signal.Terminate;
            await Posix.StopAsync(process, signal);
        }

        File.Delete(folder.PidFile(name));
        return process is null ? null : name;
    }
}
