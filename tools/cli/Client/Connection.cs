using Weir.Cli.Up;
using Weir.Servers;

namespace Weir.Cli.Client;

/// <summary>Which server a command talks to, and with which key.</summary>
internal sealed record Connection(Uri Server, string? Key)
{
    /// <summary>What was asked for or, failing that, the stack that runs on this machine.</summary>
    /// <param name="named">The folder given with <c>--data</c>.</param>
    /// <param name="inUse">The default folder whose stack is running.</param>
    public static Connection Choose(Uri? server, string? key, int? port, DataFolder? named, DataFolder? inUse)
    {
        var folder = named ?? inUse;
        var running = folder is null ? null : FolderClaim.PortsOf(folder);
        if (server is null && port is null && named is not null && running is null)
        {
            throw new CommandException($"No Weir is running on {named.Root}. Start one with `weir up --data {named.Root}`.");
        }

        var isVouchedFor = named is not null && server is not null;
        server ??= new Uri(PortPlan.UrlOf((port is { } first ? new PortPlan(first) : running ?? new PortPlan(PortPlan.Default)).Grpc));

        // A key that we merely found goes only to the stack that it belongs to, or to a server that was named together with it.
        var isFoldersOwn = isVouchedFor || (server.IsLoopback && server.Port == running?.Grpc);
        if (string.IsNullOrWhiteSpace(key) && folder is not null && isFoldersOwn && File.Exists(folder.AdminKeyFile))
        {
            key = File.ReadAllText(folder.AdminKeyFile);
        }

        key = string.IsNullOrWhiteSpace(key) ? null : key.Trim();
        return key?.Any(character => character is < ' ' or > '~') == true
            ? throw new CommandException("The key holds a character that no key has. Copy it again.")
            : new Connection(server, key);
    }
}
