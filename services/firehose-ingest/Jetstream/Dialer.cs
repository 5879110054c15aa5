using System.Net.WebSockets;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Outbound;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Opens subscriptions. DIDs never go in the URL: a few hundred of them get a 414.</summary>
internal sealed class Dialer(
    AddressGuard guard, Dictionaries dictionaries, IOptions<JetstreamOptions> options, IOptions<OutboundOptions> outbound) : IDisposable
{
    private static readonly TimeSpan HandshakeLimit = TimeSpan.FromSeconds(20);

    private readonly HttpMessageInvoker _http = new(new HandshakeHandler { InnerHandler = guard.CreateHandler(ChosenBy.Operator) });

    public IEnumerable<string> WantedCollections => Collections.All.Where(name => options.Value.Likes || name != Collections.Like);

    public async Task<FrameSocket> OpenAsync(JetstreamHost host, Cursor cursor, CancellationToken cancellation)
    {
        var dictionary = await dictionaries.ForAsync(host, cancellation);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(HandshakeLimit);
        var socket = new ClientWebSocket();
        try
        {
            socket.Options.SetRequestHeader("User-Agent", outbound.Value.UserAgent);
            await socket.ConnectAsync(host.SubscriptionUrl(Parameters(host, cursor, dictionary)), _http, limit.Token);
            return new FrameSocket(socket, dictionary);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public void Dispose() => _http.Dispose();

    private IEnumerable<string> Parameters(JetstreamHost host, Cursor cursor, byte[]? dictionary)
    {
        foreach (var collection in WantedCollections)
        {
            yield return $"{(host.Wire == Wire.V1 ? "wantedCollections" : "collections")}={collection}";
        }

        yield return FormattableString.Invariant($"cursor={cursor.ParameterFor(host)}");
        if (dictionary is not null)
        {
            yield return host.Wire == Wire.V1 ? "compress=true" : $"zstdDictionary={Dictionaries.IdOf(dictionary)}";
        }

        if (options.Value.FilterOnServer)
        {
            yield return "requireHello=true";
        }
    }
}
