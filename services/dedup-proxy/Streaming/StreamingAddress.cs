using System.Net;
using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.DedupProxy.Forwarding;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Streaming;

/// <summary>
/// Streaming is often on a host of its own. Apps are told that it is on the proxy, and the proxy dials the real one.
/// </summary>
internal sealed class StreamingAddress(
    Forwarder forwarder, Upstream upstream, IOptions<MastodonOptions> options, TimeProvider clock)
{
    private static readonly string[] InstancePaths = ["/api/v2/instance", "/api/v1/instance"];
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    private volatile Known? _known;

    /// <summary>
    /// Forwards a request for the server's description, and puts the proxy's streaming address in the reply.
    /// </summary>
    public Task ServeInstanceAsync(HttpContext http) =>
        forwarder.ForwardAsync(
            http, upstream.Decoded, (response, cancellation) => RewriteAsync(http, response, cancellation));

    /// <summary>
    /// Returns the real streaming server. If the upstream does not answer, the last address stands, or else the
    /// upstream itself.
    /// </summary>
    public async Task<Destination> FindAsync(CancellationToken cancellation)
    {
        var isFresh = _known?.Until > clock.GetUtcNow();
        if (options.Value.Streaming is null && !isFresh && await AskAsync(cancellation) is { } named)
        {
            _known = new Known(named, clock.GetUtcNow() + Lifetime);
        }

        return upstream.StreamingAt(options.Value.Streaming ?? _known?.Address ?? options.Value.Upstream);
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

    private async Task<bool> RewriteAsync(
        HttpContext http, HttpResponseMessage response, CancellationToken cancellation)
    {
        if (response.StatusCode != HttpStatusCode.OK)
        {
            return false;
        }

        // Only the addresses are replaced. The rest of the reply goes out byte for byte.
        using var reply = await JsonReply.ReadAsync(response, cancellation);
        var proxy = "ws" + upstream.ProxyOrigin(http.Request)["http".Length..];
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

    private async Task<Uri?> AskAsync(CancellationToken cancellation)
    {
        try
        {
            foreach (var path in InstancePaths)
            {
                using var reply = await upstream.GetAsync(path, token: null, cancellation);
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
