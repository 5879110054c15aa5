using System.Globalization;
using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>Where this machine keeps the servers' programs. A null is one that is not installed.</summary>
internal sealed record InstalledServers(string? PostgresFolder, string? RabbitMq, string? ErlangPortMapper, string? Redis)
{
    private static readonly string[] Homebrew = ["/opt/homebrew/opt", "/usr/local/opt"];

    /// <summary>By the names of Debian's packages.</summary>
    public IReadOnlyList<string> Missing => new[]
    {
        PostgresFolder is null ? "postgresql" : null,
        RabbitMq is null || ErlangPortMapper is null ? "rabbitmq-server" : null,
        Redis is null ? "redis-server" : null,
    }.OfType<string>().ToList();

    /// <param name="postgresVersion">The major version that wrote the data folder, if one has.</param>
    public static InstalledServers Find(string? postgresVersion) => new(
        Path.GetDirectoryName(Programs.Find("initdb", PostgresFolders(postgresVersion))),
        // The rabbitmq-server on Debian's PATH is a wrapper that refuses ordinary users.
        Programs.Find("rabbitmq-server", ["/usr/lib/rabbitmq/bin", .. Homebrew.Select(root => root + "/rabbitmq/sbin")]),
        Programs.Find("epmd", Homebrew.Select(root => root + "/erlang/bin")),
        Programs.Find("redis-server") ?? Programs.Find("valkey-server"));

    private static IEnumerable<string> PostgresFolders(string? wanted) =>
        Subfolders("/usr/lib/postgresql", "*")
            .Concat(Homebrew.SelectMany(root => Subfolders(root, "postgresql@*")))
            .Select(folder => (Folder: folder, Version: Path.GetFileName(folder).Split('@')[^1]))
            .OrderByDescending(install => install.Version == wanted)
            .ThenByDescending(install => double.TryParse(install.Version, CultureInfo.InvariantCulture, out var number) ? number : 0)
            .Select(install => Path.Combine(install.Folder, "bin"));

    private static string[] Subfolders(string root, string pattern) =>
        Directory.Exists(root) ? Directory.GetDirectories(root, pattern) : [];
}
