using System.Net;
using System.Net.WebSockets;
using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Sees the handshake's reply before <see cref="ClientWebSocket"/> does. That would discard the body of a refusal, where Jetstream names
/// the cause, and would read an accepted connection in small pieces.
/// </summary>
internal sealed class HandshakeHandler : DelegatingHandler
{
    private const int MaxBodyBytes = 64 * 1024;

    protected override async Task<HttpResponseMessage> SendAsync(HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var response = await base.SendAsync(request, cancellationToken);
        if (response.StatusCode == HttpStatusCode.SwitchingProtocols)
        {
            response.Content = new Connection(new ReadAheadStream(await response.Content.ReadAsStreamAsync(cancellationToken)));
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

    /// <summary>Hands the stream over as it is, where its base would make it read-only.</summary>
    private sealed class Connection(Stream stream) : StreamContent(stream)
    {
        private readonly Stream _stream = stream;

        protected override Stream CreateContentReadStream(CancellationToken cancellationToken) => _stream;

        protected override Task<Stream> CreateContentReadStreamAsync() => Task.FromResult(_stream);
    }
}
