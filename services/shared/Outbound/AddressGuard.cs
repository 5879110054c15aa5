using System.Net;
using System.Net.Sockets;
using idunno.Security;

namespace Weir.Shared.Outbound;

/// <summary>
/// Decides which addresses a connection may go to. It runs as each socket opens, on the very addresses that are
/// dialled, so neither a redirect nor a name that resolves differently the second time gets past it.
/// </summary>
/// <param name="offline">Allows loopback, refuses all else, and looks no name up.</param>
public sealed class AddressGuard(bool offline, Func<string, CancellationToken, Task<IPAddress[]>> resolve)
{
    public bool IsOffline => offline;

    /// <summary>
    /// A handler that connects only where the guard allows. It follows no redirect and keeps no cookie.
    /// </summary>
    public SocketsHttpHandler CreateHandler(ChosenBy chosenBy) => new()
    {
        ConnectCallback = (context, cancellation) => ConnectAsync(context.DnsEndPoint, chosenBy, cancellation),
        ConnectTimeout = TimeSpan.FromSeconds(10),
        PooledConnectionLifetime = TimeSpan.FromMinutes(5),
        AllowAutoRedirect = false,
        UseCookies = false,

        // Through a proxy the guard would see the proxy's address and not the target's.
        UseProxy = !offline && chosenBy == ChosenBy.Operator,

        // Trace ids are nobody else's business.
        ActivityHeadersPropagator = System.Diagnostics.DistributedContextPropagator.CreateNoOutputPropagator(),
    };

    /// <summary>The addresses that <paramref name="host"/> may be reached at.</summary>
    /// <exception cref="AddressRefusedException">It may not be reached.</exception>
    public async Task<IPAddress[]> AllowedAddressesAsync(string host, ChosenBy chosenBy, CancellationToken cancellation)
    {
        var known = KnownAddresses(host);
        if (offline)
        {
            if (known is null || !known.All(IPAddress.IsLoopback))
            {
                throw new AddressRefusedException($"{host} is not a loopback address, and Weir is offline.");
            }

            return known;
        }

        var addresses = known ?? await resolve(host, cancellation);
        if (chosenBy == ChosenBy.Stranger && addresses.Any(address => Ssrf.IsUnsafeIpAddress(address)))
        {
            throw new AddressRefusedException($"{host} is not a public address.");
        }

        return addresses;
    }

    /// <summary>Returns the addresses of a host that needs no look-up, and otherwise null.</summary>
    private static IPAddress[]? KnownAddresses(string host)
    {
        if (IPAddress.TryParse(host, out var address))
        {
            return [address.IsIPv4MappedToIPv6 ? address.MapToIPv4() : address];
        }

        // RFC 6761 keeps localhost, and every name under it, for loopback.
        var isLocalhost = $".{host.TrimEnd('.')}".EndsWith(".localhost", StringComparison.OrdinalIgnoreCase);
        return isLocalhost ? [IPAddress.Loopback, IPAddress.IPv6Loopback] : null;
    }

    private async ValueTask<Stream> ConnectAsync(DnsEndPoint target, ChosenBy chosenBy, CancellationToken cancellation)
    {
        var addresses = await AllowedAddressesAsync(target.Host, chosenBy, cancellation);
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(addresses, target.Port, cancellation);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
