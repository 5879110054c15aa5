using System.Security.Cryptography;
using System.Text;
using Weir.Servers.Private;
using Weir.Servers.Processes;

namespace Weir.Servers.Docker;

/// <summary>Each server as an attached <c>docker run</c>, which passes signals on and so is handled like any other process.</summary>
internal sealed class DockerServers(DockerEngine engine, DataFolder folder)
{
    public static async Task<ServerLaunches> DescribeAsync(
        ServerSetOptions options,
        ServerIdentity identity,
        CancellationToken cancellation)
    {
        var engine = await DockerEngine.FindAsync(cancellation)
            ?? throw new StartupException($"The servers of {options.Folder.Root} run in Docker, but no engine answers. Start Docker.");
        return Describe(engine, options, identity);
    }

    public static ServerLaunches Describe(DockerEngine engine, ServerSetOptions options, ServerIdentity identity)
    {
        var docker = new DockerServers(engine, options.Folder);
        var ports = options.Ports;
        var postgres = docker.Run(
            "postgres",
            "/var/lib/postgresql/data",
            [(ports.Postgres, 5432)],
            new() { ["POSTGRES_PASSWORD"] = identity.PostgresPassword, ["PGDATA"] = "/var/lib/postgresql/data/data" },
            ["--shm-size=256m", Images.Postgres, .. options.PostgresTuning()]);
        var rabbitMq = docker.Run(
            "rabbitmq",
            "/var/lib/rabbitmq",
            [(ports.RabbitMq, 5672), (ports.RabbitMqManagement, 15672)],
            new()
            {
                ["RABBITMQ_NODENAME"] = "weir@localhost",
                ["RABBITMQ_DEFAULT_VHOST"] = ServerAddresses.DefaultName,
                ["RABBITMQ_DEFAULT_USER"] = "weir",
                ["RABBITMQ_DEFAULT_PASS"] = identity.RabbitMqPassword,
            },
            [Images.RabbitMq]);
        var redisServer = $"redis-server --appendonly yes --databases {ServerSetOptions.RedisDatabases} --requirepass \"$REDIS_PASSWORD\"";
        var redis = docker.Run(
            "redis",
            "/data",
            [(ports.Redis, 6379)],
            new() { ["REDIS_PASSWORD"] = identity.RedisPassword },
            [Images.Redis, "sh", "-c", $"exec docker-entrypoint.sh {redisServer}"]);
        return new ServerLaunches(postgres with { StopSignal = PrivatePostgres.FastShutdown }, rabbitMq, redis);
    }

    private Launch Run(string server, string mount, (int Host, int Inside)[] ports, Dictionary<string, string?> variables, string[] image)
    {
        var container = $"weir-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(folder.Root)))[..12]}-{server}";
        // The files must belong to the user. A rootless engine maps ids by itself.
        string[] user = engine.IsRootless ? [] : ["--user", Posix.UserAndGroup];
        return new Launch(
        [
            engine.Program, "run", "--rm", "--name", container, .. user, "--volume", $"{folder.CreateSubfolder(server)}:{mount}",
            .. ports.SelectMany(port => new[] { "--publish", $"127.0.0.1:{port.Host}:{port.Inside}" }),
            // By name only, which keeps the passwords out of the process list.
            .. variables.Keys.SelectMany(name => new[] { "--env", name }),
            .. image,
        ])
        {
            Environment = variables,
            // A container outlives a client that was killed.
            Prepare = cancellation => Programs.RunAsync([engine.Program, "rm", "--force", container], cancellation),
        };
    }
}
