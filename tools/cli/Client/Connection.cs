using Weir.Cli.Up;
using Weir.Servers;

namespace Weir.Cli.Client;

/// <summary>Which server a command talks to, and with which key.</summary>
internal sealed record Connection(Uri Server, string? Key)
{
    /// <summary>
    /// Chooses the server that the options name, or else the stack that runs on this machine.
    /// </summary>
    /// <param name="named">The folder given with <c>--data</c>.</param>
    /// <param name="inUse">The default folder whose stack is running.</param>
    public static Connection Choose(Uri? server, string? key, int? port, DataFolder? named, DataFolder? inUse)
    {
        var folder = named ?? inUse;
        var runningPorts = folder is null ? null : DataFolderLock.PortsOf(folder);
        if (server is null && port is null && named is not null && runningPorts is null)
        {
            throw new CommandException(
                $"No Weir is running on {named.Root}. Start one with `weir up --data {named.Root}`.");
        }

        var userNamedBoth = named is not null && server is not null;
        if (server is null)
        {
            var ports = new PortPlan(port ?? runningPorts?.First ?? PortPlan.Default);
            server = new Uri(PortPlan.UrlOf(ports.Grpc));
        }

        // A folder's admin key goes only to that folder's own stack, or to a server that the user named
        // together with the folder.
        var isFoldersStack = server.IsLoopback && server.Port == runningPorts?.Grpc;
        var mayUseFoldersKey = isFoldersStack || userNamedBoth;
        if (string.IsNullOrWhiteSpace(key) && mayUseFoldersKey && File.Exists(folder?.AdminKeyFile))
        {
            key = File.ReadAllText(folder.AdminKeyFile);
        }

        return new Connection(server, CleanKey(key));
    }

    private static string? CleanKey(string? key)
    {
        if (string.IsNullOrWhiteSpace(key))
        {
            return null;
        }

        key = key.Trim();
        var isPrintableAscii = key.All(character => character is >= ' ' and <= '~');
        if (!isPrintableAscii)
        {
            throw new CommandException("The key holds a character that no key has. Copy it again.");
        }

        return key;
    }
}
