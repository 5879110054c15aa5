using System.Security.Cryptography;
using System.Text;
using Weir.Servers.Private;
using Weir.Servers.Processes;

namespace Weir.Servers.Docker;

/// <summary>
/// Describes each server as an attached <c>docker run</c>. That command passes signals on to
/// its container, so it can be managed like any other process.
/// </summary>
internal sealed class DockerServers(DockerEngine engine, ServerSetOptions options)
{
    public static async Task<ServerLaunches> DescribeAsync(
        ServerSetOptions options,
        ServerIdentity identity,
        CancellationToken cancellation)
    {
        var engine = await DockerEngine.FindAsync(cancellation);
        if (engine is null)
        {
            throw new StartupException(
                $"The servers of {options.Folder.Root} run in Docker, but no engine answers. Start Docker.");
        }

        return Describe(engine, options, identity);
    }

    public static ServerLaunches Describe(DockerEngine engine, ServerSetOptions options, ServerIdentity identity)
    {
        var servers = new DockerServers(engine, options);
        return new ServerLaunches(
            servers.DescribePostgres(identity.PostgresPassword),
            servers.DescribeRabbitMq(identity.RabbitMqPassword),
            servers.DescribeRedis(identity.RedisPassword));
    }

    private Launch DescribePostgres(string password)
    {
        var launch = DescribeContainer(
            "postgres",
            dataPath: "/var/lib/postgresql/data",
            ports: [new PortMapping(options.Ports.Postgres, 5432)],
            variables: new Dictionary<string, string?>
            {
                ["POSTGRES_PASSWORD"] = password,
                ["PGDATA"] = "/var/lib/postgresql/data/data",
            },
            arguments: ["--shm-size=256m", Images.Postgres, .. options.PostgresTuning()]);
        return launch with { StopSignal = PrivatePostgres.FastShutdown };
    }

    private Launch DescribeRabbitMq(string password) => DescribeContainer(
        "rabbitmq",
        dataPath: "/var/lib/rabbitmq",
        ports:
        [
            new PortMapping(options.Ports.RabbitMq, 5672),
            new PortMapping(options.Ports.RabbitMqManagement, 15672),
        ],
        variables: new Dictionary<string, string?>
        {
            ["RABBITMQ_NODENAME"] = "weir@localhost",
            ["RABBITMQ_DEFAULT_VHOST"] = ServerAddresses.DefaultName,
            ["RABBITMQ_DEFAULT_USER"] = "weir",
            ["RABBITMQ_DEFAULT_PASS"] = password,
        },
        arguments: [Images.RabbitMq]);

    private Launch DescribeRedis(string password)
    {
        var server = $"redis-server --appendonly yes --databases {ServerSetOptions.RedisDatabases}"
            + " --requirepass \"$REDIS_PASSWORD\"";
        return DescribeContainer(
            "redis",
            dataPath: "/data",
            ports: [new PortMapping(options.Ports.Redis, 6379)],
            variables: new Dictionary<string, string?> { ["REDIS_PASSWORD"] = password },
            arguments: [Images.Redis, "sh", "-c", $"exec docker-entrypoint.sh {server}"]);
    }

    /// <param name="dataPath">Where the container sees the server's subfolder of the data folder.</param>
    /// <param name="arguments">The rest of the command line, which includes the image.</param>
    private Launch DescribeContainer(
        string server, string dataPath, PortMapping[] ports, Dictionary<string, string?> variables, string[] arguments)
    {
        var folderHash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(options.Folder.Root)));
        var container = $"weir-{folderHash[..12]}-{server}";
        List<string> command = [engine.Program, "run", "--rm", "--name", container];

        // The data files must belong to the user. A rootless engine maps user ids by itself.
        if (!engine.IsRootless)
        {
            command.AddRange("--user", Posix.UserAndGroup);
        }

        command.AddRange("--volume", $"{options.Folder.CreateSubfolder(server)}:{dataPath}");
        foreach (var port in ports)
        {
            command.AddRange("--publish", $"127.0.0.1:{port.Host}:{port.Container}");
        }

        // Passing only the names keeps the passwords out of the process list.
        foreach (var name in variables.Keys)
        {
            command.AddRange("--env", name);
        }

        command.AddRange(arguments);
        return new Launch(command)
        {
            Environment = variables,
            Prepare = cancellation => engine.RemoveContainerAsync(container, cancellation),
        };
    }

    private sealed record PortMapping(int Host, int Container);
}
