using Weir.Servers.Docker;
using Weir.Servers.Private;
using Weir.Servers.Processes;

namespace Weir.Servers;

/// <summary>
/// Runs PostgreSQL, RabbitMQ and Redis on loopback, with their data in one folder. Each of them
/// can be stopped and started again.
/// </summary>
public sealed class ServerSet : IAsyncDisposable
{
    private readonly ManagedProcess? _portMapper;

    private ServerSet(ServerSetOptions options, ServerIdentity identity, ServerLaunches launches)
    {
        var folder = options.Folder;
        var ports = options.Ports;
        Addresses = identity.AddressesAt(ports);
        Postgres = new ManagedProcess(
            "postgres", folder, launches.Postgres, token => ServerProbes.PostgresAsync(Addresses, token));
        RabbitMq = new ManagedProcess(
            "rabbitmq", folder, launches.RabbitMq, token => ServerProbes.RabbitMqAsync(Addresses, token));
        Redis = new ManagedProcess(
            "redis",
            folder,
            launches.Redis,
            token => ServerProbes.RedisAsync(ports.Redis, identity.RedisPassword, token));
        if (launches.ErlangPortMapper is { } launch)
        {
            _portMapper = new ManagedProcess(
                "epmd", folder, launch, token => ServerProbes.ErlangPortMapperAsync(ports.ErlangPortMapper, token));
        }
    }

    public ServerAddresses Addresses { get; }

    public ManagedProcess Postgres { get; }

    public ManagedProcess RabbitMq { get; }

    public ManagedProcess Redis { get; }

    /// <summary>The three servers, and Erlang's port mapper if RabbitMQ needs one.</summary>
    public IReadOnlyList<ManagedProcess> Processes =>
        _portMapper is null ? [Postgres, RabbitMq, Redis] : [Postgres, RabbitMq, Redis, _portMapper];

    /// <summary>
    /// Starts the servers, and creates the database and its roles. A folder that has been used
    /// before keeps its <see cref="ServerKind"/>.
    /// </summary>
    public static async Task<ServerSet> StartAsync(ServerSetOptions options, CancellationToken cancellation = default)
    {
        options.Folder.Create();
        var identity = ServerIdentity.Load(options.Folder)
            ?? ServerIdentity.Generate(await ChooseKindAsync(cancellation));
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

    /// <summary>
    /// Returns the addresses of the servers that another process runs on this folder.
    /// </summary>
    public static ServerAddresses AddressesOf(DataFolder folder, ServerPorts ports) =>
        ServerIdentity.Load(folder)?.AddressesAt(ports)
        ?? throw new StartupException($"No servers have run in {folder.Root}.");

    /// <summary>Deletes what stopped servers have stored in a folder.</summary>
    public static void DeleteData(DataFolder folder)
    {
        foreach (var server in new[] { "postgres", "rabbitmq", "redis" })
        {
            Directory.Delete(folder.CreateSubfolder(server), recursive: true);
        }
    }

    /// <summary>
    /// Chooses Docker if an engine answers, unless <c>WEIR_SERVERS</c> names a kind.
    /// </summary>
    public static async Task<ServerKind> ChooseKindAsync(CancellationToken cancellation = default)
    {
        var requested = Environment.GetEnvironmentVariable("WEIR_SERVERS")?.Trim().ToLowerInvariant();
        if (string.IsNullOrEmpty(requested))
        {
            var engine = await DockerEngine.FindAsync(cancellation);
            return engine is null ? ServerKind.Private : ServerKind.Docker;
        }

        return requested switch
        {
            "private" => ServerKind.Private,
            "docker" => ServerKind.Docker,
            _ => throw new StartupException($"WEIR_SERVERS is '{requested}', but must be 'private' or 'docker'."),
        };
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Postgres.StopAsync(), RabbitMq.StopAsync(), Redis.StopAsync());
        if (_portMapper is not null)
        {
            await _portMapper.StopAsync();
        }
    }

    private async Task StartBrokerAsync(CancellationToken cancellation)
    {
        if (_portMapper is not null)
        {
            await _portMapper.StartAsync(cancellation);
        }

        await RabbitMq.StartAsync(cancellation);
    }

    private async Task StartStoresAsync(CancellationToken cancellation)
    {
        await Task.WhenAll(Postgres.StartAsync(cancellation), Redis.StartAsync(cancellation));
        await Database.EnsureAsync(Addresses, ServerAddresses.DefaultName, cancellation);
    }
}
