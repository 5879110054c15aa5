using System.Net.WebSockets;
using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Opens a WebSocket to a Jetstream host.
/// </summary>
internal sealed class JetstreamConnector(
    AddressGuard guard,
    ZstdDictionaryCache dictionaries,
    IOptions<OutboundOptions> outbound) : IDisposable
{
    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(20);

    private readonly HttpMessageInvoker _http =
        new(new HandshakeHandler { InnerHandler = guard.CreateHandler(ChosenBy.Operator) });

    public async Task<FrameSocket> ConnectAsync(
        JetstreamHost host, Cursor cursor, Subscription subscription, CancellationToken cancellation)
    {
        var dictionary = await dictionaries.GetAsync(host, cancellation);
        var url = host.SubscriptionUrl(QueryParameters(host, cursor, subscription, dictionary));
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(HandshakeTimeout);
        var socket = new ClientWebSocket();
        try
        {
            socket.Options.SetRequestHeader("User-Agent", outbound.Value.UserAgent);
            await socket.ConnectAsync(url, _http, timeout.Token);
            return new FrameSocket(socket, dictionary);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public void Dispose() => _http.Dispose();

    private static IEnumerable<string> QueryParameters(
        JetstreamHost host, Cursor cursor, Subscription subscription, byte[]? dictionary)
    {
        var isV1 = host.Protocol == JetstreamProtocol.V1;
        foreach (var collection in subscription.Collections)
        {
            yield return isV1 ? $"wantedCollections={collection}" : $"collections={collection}";
        }

        yield return FormattableString.Invariant($"cursor={cursor.ToQueryValue(host)}");
        if (dictionary is not null)
        {
            yield return isV1 ? "compress=true" : $"zstdDictionary={ZstdDictionaryCache.IdOf(dictionary)}";
        }

        // A few hundred DIDs make a URL too long (status 414). With this parameter, the
        // server waits until they have been sent as a message.
        if (subscription.WaitsForDids)
        {
            yield return "requireHello=true";
        }
    }
}
