using System.Net;
using System.Net.WebSockets;
using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Handles the response to a WebSocket handshake before <see cref="ClientWebSocket"/> sees it,
/// for two reasons. That class discards the body of a refusal, where Jetstream names the
/// cause. It also reads an accepted connection in small pieces, which a
/// <see cref="ReadAheadStream"/> prevents.
/// </summary>
internal sealed class HandshakeHandler : DelegatingHandler
{
    private const int MaxBodyBytes = 64 * 1024;
    private const int MaxLoggedBodyLength = 200;

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request, CancellationToken cancellationToken)
    {
        var response = await base.SendAsync(request, cancellationToken);
        if (response.StatusCode == HttpStatusCode.SwitchingProtocols)
        {
            var connection = await response.Content.ReadAsStreamAsync(cancellationToken);
            response.Content = new DuplexStreamContent(new ReadAheadStream(connection));
            return response;
        }

        using (response)
        {
            await response.Content.LoadIntoBufferAsync(MaxBodyBytes, cancellationToken);
            var body = await response.Content.ReadAsStringAsync(cancellationToken);
            throw new JetstreamException(
                $"It answered {(int)response.StatusCode}: {OutsideText.Line(body, MaxLoggedBodyLength)}",
                ParseErrorName(body));
        }
    }

    private static string? ParseErrorName(string body)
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

    /// <summary>
    /// Exposes a stream for reading and writing. <see cref="StreamContent"/> would make it
    /// read-only.
    /// </summary>
    private sealed class DuplexStreamContent(Stream stream) : StreamContent(stream)
    {
        private readonly Stream _stream = stream;

        protected override Stream CreateContentReadStream(CancellationToken cancellationToken) => _stream;

        protected override Task<Stream> CreateContentReadStreamAsync() => Task.FromResult(_stream);
    }
}
