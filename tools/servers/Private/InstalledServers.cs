using System.Globalization;
using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>
/// Where this machine keeps the servers' programs. A path is null if that program is not
/// installed.
/// </summary>
internal sealed record InstalledServers(
    string? PostgresFolder,
    string? RabbitMq,
    string? ErlangPortMapper,
    string? Redis)
{
    private static readonly string[] HomebrewRoots = ["/opt/homebrew/opt", "/usr/local/opt"];

    /// <param name="postgresVersion">The major version that wrote the data folder, or null for a new folder.</param>
    public static InstalledServers Find(string? postgresVersion)
    {
        // The rabbitmq-server on Debian's PATH is a wrapper that refuses ordinary users.
        string[] rabbitMqFolders = ["/usr/lib/rabbitmq/bin", .. HomebrewRoots.Select(root => root + "/rabbitmq/sbin")];
        var chosen = Environment.GetEnvironmentVariable("WEIR_SERVER_PATH")
            ?.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];
        return new InstalledServers(
            Path.GetDirectoryName(Programs.Find("initdb", [.. chosen, .. PostgresFolders(postgresVersion)])),
            Programs.Find("rabbitmq-server", [.. chosen, .. rabbitMqFolders]),
            Programs.Find("epmd", [.. chosen, .. HomebrewRoots.Select(root => root + "/erlang/bin")]),
            Programs.Find("redis-server", chosen) ?? Programs.Find("valkey-server", chosen));
    }

    /// <summary>Returns the Debian packages that would supply the missing programs.</summary>
    public IReadOnlyList<string> MissingPackages()
    {
        var packages = new List<string>();
        if (PostgresFolder is null)
        {
            packages.Add("postgresql");
        }

        if (RabbitMq is null || ErlangPortMapper is null)
        {
            packages.Add("rabbitmq-server");
        }

        if (Redis is null)
        {
            packages.Add("redis-server");
        }

        return packages;
    }

    /// <summary>
    /// Lists the installed versions' program folders: the wanted version first, then the
    /// newest.
    /// </summary>
    private static IEnumerable<string> PostgresFolders(string? wantedVersion) =>
        Subfolders("/usr/lib/postgresql", "*")
            .Concat(HomebrewRoots.SelectMany(root => Subfolders(root, "postgresql@*")))
            .OrderByDescending(folder => VersionOf(folder) == wantedVersion)
            .ThenByDescending(VersionNumberOf)
            .Select(folder => Path.Combine(folder, "bin"));

    // Debian names the folder "17", and Homebrew names it "postgresql@17".
    private static string VersionOf(string folder) => Path.GetFileName(folder).Split('@')[^1];

    private static double? VersionNumberOf(string folder) =>
        double.TryParse(VersionOf(folder), CultureInfo.InvariantCulture, out var number) ? number : null;

    private static string[] Subfolders(string root, string pattern) =>
        Directory.Exists(root) ? Directory.GetDirectories(root, pattern) : [];
}
