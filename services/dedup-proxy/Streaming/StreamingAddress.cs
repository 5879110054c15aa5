using System.Collections.Concurrent;
using System.Net;
using System.Text.Json;
using Weir.DedupProxy.Forwarding;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Streaming;

/// <summary>
/// Streaming is often on a host of its own. Apps are told that it is on the proxy, and the proxy dials the real one.
/// </summary>
internal sealed class StreamingAddress(Forwarder forwarder, TimeProvider clock)
{
    private static readonly string[] InstancePaths = ["/api/v2/instance", "/api/v1/instance"];
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    private readonly ConcurrentDictionary<Upstream, Known> _known = new();

    /// <summary>
    /// Forwards a request for the server's description, and puts the proxy's streaming address in the reply.
    /// </summary>
    public Task ServeInstanceAsync(HttpContext http) =>
        forwarder.ForwardAsync(
            http, Upstream.Of(http).Decoded, (response, cancellation) => RewriteAsync(http, response, cancellation));

    /// <summary>
    /// Returns the real streaming server. If the upstream does not answer, the last address stands, or else the
    /// upstream itself.
    /// </summary>
    /// <param name="token">The reader's token, without which a server in limited federation does not say.</param>
    public async Task<Destination> FindAsync(Upstream upstream, string? token, CancellationToken cancellation)
    {
        if (upstream.Options.Streaming is { } configured)
        {
            return upstream.StreamingAt(configured);
        }

        var known = _known.GetValueOrDefault(upstream);
        if (known is null || known.Until <= clock.GetUtcNow())
        {
            var named = await AskAsync(upstream, token: null, cancellation);
            if (named is null && token is not null)
            {
                named = await AskAsync(upstream, token, cancellation);
            }

            if (named is not null)
            {
                known = new Known(named, clock.GetUtcNow() + Lifetime);
                _known[upstream] = known;
            }
        }

        return upstream.StreamingAt(known?.Address ?? upstream.Address);
    }

    /// <summary>
    /// Finds the streaming address in either version of the reply. Some servers leave it out, or send null.
    /// </summary>
    private static IEnumerable<(Range Range, Uri Address)> AddressesIn(JsonReply reply)
    {
        JsonElement[] fields =
        [
            reply.Json.Member("urls").Member("streaming_api"),
            reply.Json.Member("configuration").Member("urls").Member("streaming"),
        ];
        foreach (var field in fields)
        {
            if (Uri.TryCreate(field.AsText(), UriKind.Absolute, out var address)
                && address.Scheme is "ws" or "wss" or "http" or "https")
            {
                yield return (reply.RangeOf(field), address);
            }
        }
    }

    private static async Task<bool> RewriteAsync(
        HttpContext http, HttpResponseMessage response, CancellationToken cancellation)
    {
        if (response.StatusCode != HttpStatusCode.OK)
        {
            return false;
        }

        // Only the addresses are replaced. The rest of the reply goes out byte for byte.
        using var reply = await JsonReply.ReadAsync(response, cancellation);
        var proxy = "ws" + Upstream.Of(http).ProxyOrigin(http.Request)["http".Length..];
        List<ReadOnlyMemory<byte>> parts = [];
        var position = 0;
        foreach (var (range, address) in AddressesIn(reply).OrderBy(found => found.Range.Start.Value))
        {
            parts.Add(reply.Body[position..range.Start]);
            parts.Add(JsonSerializer.SerializeToUtf8Bytes(proxy + address.AbsolutePath.TrimEnd('/')));
            position = range.End.Value;
        }

        parts.Add(reply.Body[position..]);
        await http.Response.SendAsync(parts);
        return true;
    }

    private static async Task<Uri?> AskAsync(Upstream upstream, string? token, CancellationToken cancellation)
    {
        try
        {
            foreach (var path in InstancePaths)
            {
                using var reply = await upstream.GetAsync(path, token, cancellation);
                if (AddressesIn(reply).FirstOrDefault().Address is { } address)
                {
                    return address;
                }
            }

            return null;
        }
        catch (UpstreamException)
        {
            return null;
        }
    }

    private sealed record Known(Uri Address, DateTimeOffset Until);
}
