using Weir.Contracts;

namespace Weir.Servers.Processes;

/// <summary>The processes that a killed run left behind in a data folder.</summary>
public static class Leftovers
{
    /// <summary>Stops them, services before the servers that they write to, and returns their names.</summary>
    public static async Task<IReadOnlyList<string>> StopAsync(DataFolder folder)
    {
        var names = Directory.GetFiles(folder.RunFolder, "*.pid").Select(path => Path.GetFileNameWithoutExtension(path));
        var stopped = new List<string>();
        foreach (var stage in names.GroupBy(ServiceNames.All.Contains).OrderByDescending(areServices => areServices.Key))
        {
            stopped.AddRange((await Task.WhenAll(stage.Select(name => StopAsync(folder, name)))).OfType<string>());
        }

        return stopped;
    }

    private static async Task<string?> StopAsync(DataFolder folder, string name)
    {
        using var process = PidFile.Find(folder.PidFile(name));
        if (process is not null)
        {
            await Posix.StopAsync(process, name == "postgres" ? Private.PrivatePostgres.FastShutdown : Signal.Terminate);
        }

        File.Delete(folder.PidFile(name));
        return process is null ? null : name;
    }
}
