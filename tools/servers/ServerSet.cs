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
    internal static readonly string[] Names = ["postgres", "rabbitmq", "redis"];

    private readonly DataFolder _folder;
    private readonly ManagedProcess? _portMapper;
    private readonly DockerServers? _docker;

    private ServerSet(ServerSetOptions options, ServerIdentity identity, ServerLaunches launches, DockerServers? docker)
    {
        _folder = options.Folder;
        _docker = docker;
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
        var known = ServerIdentity.Load(options.Folder);
        if (known is { Kind: ServerKind.Docker })
        {
            var docker = await DockerServers.ConnectAsync(options, known, cancellation);
            return await new ServerSet(options, known, docker.Describe(), docker).StartAllAsync(cancellation);
        }

        if (known is null && await TryStartInNewContainersAsync(options, cancellation) is { } containers)
        {
            return containers;
        }

        // The servers' files hold the passwords from their first moment, so these are saved before the start.
        var identity = known ?? ServerIdentity.Generate(ServerKind.Private);
        var launches = await PrivateServers.DescribeAsync(options, identity, cancellation);
        identity.Save(options.Folder);
        return await new ServerSet(options, identity, launches, docker: null).StartAllAsync(cancellation);
    }

    /// <summary>
    /// Returns the addresses of the servers that another process runs on this folder.
    /// </summary>
    public static ServerAddresses AddressesOf(DataFolder folder, ServerPorts ports) =>
        ServerIdentity.Load(folder)?.AddressesAt(ports)
        ?? throw new StartupException($"No servers have run in {folder.Root}.");

    /// <summary>Removes the containers that a killed run has left behind, and that still hold its ports.</summary>
    public static async Task RemoveContainersAsync(ServerSetOptions options, CancellationToken cancellation = default)
    {
        if (await DockerOfAsync(options, cancellation) is { } docker)
        {
            await docker.RemoveContainersAsync(cancellation);
        }
    }

    /// <summary>Deletes what the stopped servers of a folder have stored, in it or in Docker's volumes.</summary>
    public static async Task DeleteDataAsync(ServerSetOptions options, CancellationToken cancellation = default)
    {
        if (await DockerOfAsync(options, cancellation) is { } docker)
        {
            await docker.DeleteVolumesAsync(cancellation);
        }

        foreach (var server in Names)
        {
            Directory.Delete(options.Folder.CreateSubfolder(server), recursive: true);
        }
    }

    /// <summary>Returns the command of a program such as <c>pg_dump</c>, in the server's own version.</summary>
    public string[] PostgresCommand(string program)
    {
        if (_docker is not null)
        {
            return [.. _docker.InPostgresContainer(), program];
        }

        var installed = InstalledServers.Find(PrivatePostgres.VersionOfData(_folder));
        return [Path.Combine(installed.PostgresFolder ?? "", program)];
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(Postgres.StopAsync(), RabbitMq.StopAsync(), Redis.StopAsync());
        if (_portMapper is not null)
        {
            await _portMapper.StopAsync();
        }
    }

    /// <summary>
    /// Returns null if the folder should get private servers. It becomes Docker's only once the containers are up.
    /// </summary>
    private static async Task<ServerSet?> TryStartInNewContainersAsync(
        ServerSetOptions options, CancellationToken cancellation)
    {
        ServerIdentity.SetFailedStartAside(options.Folder);
        var kind = await ServerKinds.ChooseAsync(options.RequiredKind, options.DockerProgram, cancellation);
        if (kind != ServerKind.Docker)
        {
            return null;
        }

        var identity = ServerIdentity.Generate(ServerKind.Docker);
        var docker = await DockerServers.ConnectAsync(options, identity, cancellation);
        try
        {
            var servers = await new ServerSet(options, identity, docker.Describe(), docker).StartAllAsync(cancellation);
            identity.Save(options.Folder);
            return servers;
        }
        catch (Exception error)
        {
            await docker.DeleteVolumesAsync(CancellationToken.None);
            if (error is not StartupException || options.RequiredKind is not null)
            {
                throw;
            }

            options.Report(ServerKinds.FallbackNotice(error));
            return null;
        }
    }

    private static async Task<DockerServers?> DockerOfAsync(ServerSetOptions options, CancellationToken cancellation) =>
        ServerIdentity.Load(options.Folder) is { Kind: ServerKind.Docker } identity
            ? await DockerServers.ConnectAsync(options, identity, cancellation)
            : null;

    /// <summary>Starts the servers side by side. If one fails, the others are not waited for.</summary>
    private async Task<ServerSet> StartAllAsync(CancellationToken cancellation)
    {
        using var failed = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            await Task.WhenAll(RunAsync(StartBrokerAsync), RunAsync(StartPostgresAsync), RunAsync(Redis.StartAsync));
            return this;
        }
        catch
        {
            await DisposeAsync();
            throw;
        }

        async Task RunAsync(Func<CancellationToken, Task> start)
        {
            try
            {
                await start(failed.Token);
            }
            catch
            {
                await failed.CancelAsync();
                throw;
            }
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

    private async Task StartPostgresAsync(CancellationToken cancellation)
    {
        await Postgres.StartAsync(cancellation);
        await Database.EnsureAsync(Addresses, ServerAddresses.DefaultName, cancellation);
    }
}
