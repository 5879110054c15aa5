using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>The machine's own server programs, kept apart from any instance that the system runs.</summary>
internal static class PrivateServers
{
    public static async Task<ServerLaunches> DescribeAsync(
        ServerSetOptions options,
        ServerIdentity identity,
        CancellationToken cancellation)
    {
        var version = PrivatePostgres.VersionOfData(options.Folder);
        var installed = InstalledServers.Find(version);
        if (installed.Missing.Count > 0)
        {
            await Packages.InstallAsync(installed.Missing, options.Report, cancellation);
            installed = InstalledServers.Find(version);
        }

        if (installed is not ({ } postgres, { } rabbitMq, { } portMapper, { } redis))
        {
            throw new StartupException($"The programs of these packages were not found: {string.Join(", ", installed.Missing)}.");
        }

        return new ServerLaunches(
            PrivatePostgres.Describe(postgres, options, identity.PostgresPassword),
            PrivateRabbitMq.Describe(rabbitMq, options, identity.RabbitMqPassword),
            DescribeRedis(redis, options, identity.RedisPassword),
            // RabbitMQ would start one by itself, as a daemon that has no pid file and outlives it.
            new Launch([portMapper, "-address", "127.0.0.1", "-port", $"{options.Ports.ErlangPortMapper}"]));
    }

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
