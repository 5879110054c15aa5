using System.Security.Cryptography;
using System.Text;
using Weir.Servers.Private;
using Weir.Servers.Processes;

namespace Weir.Servers.Docker;

/// <summary>
/// Describes each server as an attached <c>docker run</c>. That command passes signals on to
/// its container, so it can be managed like any other process.
/// </summary>
internal sealed class DockerServers(DockerEngine engine, ServerSetOptions options, ServerIdentity identity)
{
    private readonly DockerStorage _storage = identity.Docker ?? DockerStorage.OfRelease10;

    public static async Task<DockerServers> ConnectAsync(
        ServerSetOptions options, ServerIdentity identity, CancellationToken cancellation)
    {
        var engine = await DockerEngine.FindAsync(options.DockerProgram, cancellation)
            ?? throw new StartupException(
                $"The servers of {options.Folder.Root} run in Docker, but no engine answers. Start Docker.");
        return new DockerServers(engine, options, identity);
    }

    public ServerLaunches Describe() => new(
        DescribePostgres(identity.PostgresPassword),
        DescribeRabbitMq(identity.RabbitMqPassword),
        DescribeRedis(identity.RedisPassword));

    /// <summary>Returns what to put before a program, so that it runs in PostgreSQL's container.</summary>
    public string[] InPostgresContainer() => [engine.Program, "exec", "--interactive", ContainerOf("postgres")];

    public Task RemoveContainersAsync(CancellationToken cancellation) =>
        engine.RemoveContainersAsync(ServerSet.Names.Select(ContainerOf), cancellation);

    public async Task DeleteVolumesAsync(CancellationToken cancellation)
    {
        if (_storage.Volumes is not null)
        {
            await RemoveContainersAsync(cancellation);
            await engine.RemoveVolumesAsync(ServerSet.Names.Select(server => _storage.VolumeOf(server)!), cancellation);
        }
    }

    private string ContainerOf(string server)
    {
        var folderHash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(options.Folder.Root)));
        return $"weir-{folderHash[..12]}-{server}";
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
        arguments: [_storage.RabbitMqImage]);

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

    /// <param name="dataPath">Where the container sees the server's data.</param>
    /// <param name="arguments">The rest of the command line, which includes the image.</param>
    private Launch DescribeContainer(
        string server, string dataPath, PortMapping[] ports, Dictionary<string, string?> variables, string[] arguments)
    {
        var container = ContainerOf(server);
        List<string> command = [engine.Program, "run", "--rm", "--name", container];

        // A volume takes its owner from the image, whichever user the engine runs as. The files in a subfolder must
        // belong to the user instead, and a rootless engine maps user ids by itself.
        var volume = _storage.VolumeOf(server);
        if (volume is null && !engine.IsRootless)
        {
            command.AddRange("--user", Posix.UserAndGroup);
        }

        command.AddRange("--volume", $"{volume ?? options.Folder.CreateSubfolder(server)}:{dataPath}");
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
        return engine.Attach(container, command) with { Environment = variables };
    }

    private sealed record PortMapping(int Host, int Container);
}
