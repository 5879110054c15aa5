using Weir.Servers.Docker;
using Weir.Servers.Private;
using Weir.Servers.Processes;

namespace Weir.Servers;

/// <summary>PostgreSQL, RabbitMQ and Redis on loopback, with their data in one folder. Each can be stopped and started again.</summary>
public sealed class ServerSet : IAsyncDisposable
{
    private readonly ManagedProcess? _portMapper;

    private ServerSet(ServerSetOptions options, ServerIdentity identity, ServerLaunches launches)
    {
        var (folder, ports) = options;
        Addresses = identity.At(ports);
        Postgres = new("postgres", folder, launches.Postgres, token => ServerProbes.PostgresAsync(Addresses, token));
        RabbitMq = new("rabbitmq", folder, launches.RabbitMq, token => ServerProbes.RabbitMqAsync(Addresses, token));
        Redis = new("redis", folder, launches.Redis, token => ServerProbes.RedisAsync(ports.Redis, identity.RedisPassword, token));
        if (launches.ErlangPortMapper is { } launch)
        {
            _portMapper = new("epmd", folder, launch, token => ServerProbes.ErlangPortMapperAsync(ports.ErlangPortMapper, token));
        }
    }

    public ServerAddresses Addresses { get; }

    public ManagedProcess Postgres { get; }

    public ManagedProcess RabbitMq { get; }

    public ManagedProcess Redis { get; }

    /// <summary>The three servers and any helper of theirs.</summary>
    public IReadOnlyList<ManagedProcess> Processes =>
        _portMapper is null ? [Postgres, RabbitMq, Redis] : [Postgres, RabbitMq, Redis, _portMapper];

    /// <summary>Starts the servers and creates the database and its roles. A folder stays with the kind that first wrote it.</summary>
    public static async Task<ServerSet> StartAsync(ServerSetOptions options, CancellationToken cancellation = default)
    {
        options.Folder.Create();
        var identity = ServerIdentity.Load(options.Folder) ?? ServerIdentity.Generate(await ChooseKindAsync(cancellation));
        var launches = identity.Kind == ServerKind.Docker
            ? await DockerServers.DescribeAsync(options, identity, cancellation)
            : await PrivateServers.DescribeAsync(options, identity, cancellation);
        identity.Save(options.Folder);

        var servers = new ServerSet(options, identity, launches);
        try
        {
            await Task.WhenAll(servers.StartBrokerAsync(cancellation), servers.StartStoresAsync(cancellation));
            return servers;
        }
        catch
        {
            await servers.DisposeAsync();
            throw;
        }
    }

    /// <summary>The addresses of the servers that another process runs on this folder.</summary>
    public static ServerAddresses AddressesOf(DataFolder folder, ServerPorts ports) =>
        ServerIdentity.Load(folder)?.At(ports) ?? throw new StartupException($"No servers have run in {folder.Root}.");

    /// <summary>Deletes what stopped servers have stored in a folder.</summary>
    public static void DeleteData(DataFolder folder)
    {
        foreach (var server in (string[])["postgres", "rabbitmq", "redis"])
        {
            Directory.Delete(folder.CreateSubfolder(server), recursive: true);
        }
    }

    /// <summary>Docker where an engine answers, unless <c>WEIR_SERVERS</c> says otherwise.</summary>
    public static async Task<ServerKind> ChooseKindAsync(CancellationToken cancellation = default) =>
        Environment.GetEnvironmentVariable("WEIR_SERVERS")?.Trim().ToLowerInvariant() switch
        {
            "private" => ServerKind.Private,
            "docker" => ServerKind.Docker,
            null or "" => await DockerEngine.FindAsync(cancellation) is null ? ServerKind.Private : ServerKind.Docker,
            var other => throw new StartupException($"WEIR_SERVERS is '{other}', but must be 'private' or 'docker'."),
        };

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Postgres.StopAsync(), RabbitMq.StopAsync(), Redis.StopAsync());
        await (_portMapper?.StopAsync() ?? Task.CompletedTask);
    }

    private async Task StartBrokerAsync(CancellationToken cancellation)
    {
        await (_portMapper?.StartAsync(cancellation) ?? Task.CompletedTask);
        await RabbitMq.StartAsync(cancellation);
    }

    private async Task StartStoresAsync(CancellationToken cancellation)
    {
        await Task.WhenAll(Postgres.StartAsync(cancellation), Redis.StartAsync(cancellation));
        await Database.EnsureAsync(Addresses, ServerAddresses.DefaultName, cancellation);
    }
}
