using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>
/// Describes how to run the installed servers as private instances, apart from any that the
/// system runs. It installs those that are missing.
/// </summary>
internal static class PrivateServers
{
    public static async Task<ServerLaunches> DescribeAsync(
        ServerSetOptions options,
        ServerIdentity identity,
        CancellationToken cancellation)
    {
        var version = PrivatePostgres.VersionOfData(options.Folder);
        var installed = InstalledServers.Find(version);
        var missing = installed.MissingPackages();
        if (missing.Count > 0)
        {
            await Packages.InstallAsync(missing, options.Report, cancellation);
            installed = InstalledServers.Find(version);
        }

        if (installed.PostgresFolder is null || installed.RabbitMq is null
            || installed.ErlangPortMapper is null || installed.Redis is null)
        {
            var names = string.Join(", ", installed.MissingPackages());
            throw new StartupException($"The programs of these packages were not found: {names}.");
        }

        return new ServerLaunches(
            PrivatePostgres.Describe(installed.PostgresFolder, options, identity.PostgresPassword),
            PrivateRabbitMq.Describe(installed.RabbitMq, options, identity.RabbitMqPassword),
            DescribeRedis(installed.Redis, options, identity.RedisPassword),
            DescribePortMapper(installed.ErlangPortMapper, options));
    }

    // RabbitMQ would start a port mapper by itself, but as a daemon that has no pid file and outlives it.
    private static Launch DescribePortMapper(string program, ServerSetOptions options) =>
        new([program, "-address", "127.0.0.1", "-port", $"{options.Ports.ErlangPortMapper}"]);

    private static Launch DescribeRedis(string program, ServerSetOptions options, string password)
    {
        var configuration = Path.Combine(options.Folder.CreateSubfolder("redis"), "redis.conf");
        Secrets.Write(configuration, $"""
            bind 127.0.0.1
            port {options.Ports.Redis}
            requirepass {password}
            databases {ServerSetOptions.RedisDatabases}
            dir redis
            save ""
            appendonly yes

            """);
        return new Launch([program, configuration]);
    }
}
