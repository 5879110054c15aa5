using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.TestSupport;

/// <summary>Servers in a scratch folder, for a test that stops or kills one, or a benchmark. They take seconds to start.</summary>
public sealed class OwnServers : IAsyncDisposable
{
    private readonly ScratchFolder _folder;
    private readonly ServerSetOptions _options;
    private readonly ServerSet _servers;

    private OwnServers(ScratchFolder folder, ServerSetOptions options, ServerSet servers)
    {
        _options = options;
        _folder = folder;
        _servers = servers;
    }

    public ServerAddresses Addresses => _servers.Addresses;

    public ManagedProcess Postgres => _servers.Postgres;

    public ManagedProcess RabbitMq => _servers.RabbitMq;

    public ManagedProcess Redis => _servers.Redis;

    /// <param name="durable">True makes PostgreSQL wait for the disk as it does in production, which a benchmark needs.</param>
    public static async Task<OwnServers> StartAsync(bool durable = false, CancellationToken cancellation = default)
    {
        var folder = new ScratchFolder();
        try
        {
            var options = new ServerSetOptions(new DataFolder(folder.Path), new ServerPorts(FreePorts.Block(ServerPorts.Count)))
            {
                Durable = durable,
                Report = Console.Error.WriteLine,
            };
            return new OwnServers(folder, options, await ServerSet.StartAsync(options, cancellation));
        }
        catch
        {
            folder.Dispose();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _servers.DisposeAsync();
        await ServerSet.DeleteDataAsync(_options);
        _folder.Dispose();
    }
}
