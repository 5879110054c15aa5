using System.Net;
using System.Net.WebSockets;
using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Opens subscriptions. DIDs never go in the URL: a few hundred of them get a 414.</summary>
internal sealed class Dialer(
    AddressGuard guard, Dictionaries dictionaries, IOptions<JetstreamOptions> options, IOptions<OutboundOptions> outbound) : IDisposable
{
    private static readonly TimeSpan HandshakeLimit = TimeSpan.FromSeconds(20);

    private readonly HttpMessageInvoker _http = new(new RefusalReader { InnerHandler = guard.CreateHandler(ChosenBy.Operator) });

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

    /// <summary><see cref="ClientWebSocket"/> discards the body of a refusal, and that is where Jetstream names the cause.</summary>
    private sealed class RefusalReader : DelegatingHandler
    {
        private const int MaxBodyBytes = 64 * 1024;

        protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
        {
            var response = await base.SendAsync(request, cancellationToken);
            if (response.StatusCode == HttpStatusCode.SwitchingProtocols)
            {
                return response;
            }

            using (response)
            {
                await response.Content.LoadIntoBufferAsync(MaxBodyBytes, cancellationToken);
                var body = await response.Content.ReadAsStringAsync(cancellationToken);
                throw new StreamFaultException($"It answered {(int)response.StatusCode}: {OutsideText.Line(body, 200)}", ErrorIn(body));
            }
        }

        private static string? ErrorIn(string body)
        {
            try
            {
                return JsonElement.Parse(body).Text("error");
            }
            catch (JsonException)
            {
                return null;
            }
        }
    }
}
