using System.Buffers;
using System.Net;
using System.Net.WebSockets;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Streaming;

/// <summary>
/// Joins an app's WebSocket to the upstream's. YARP would copy bytes, and dropping an event takes whole messages.
/// </summary>
internal sealed class SocketRelay(UpstreamClients clients, StreamFilter filter)
{
    public static readonly TimeSpan PingInterval = TimeSpan.FromSeconds(30);

    private static readonly TimeSpan CloseTimeout = TimeSpan.FromSeconds(2);
    private static readonly string[] PassedHeaders = ["Authorization", "Accept-Language"];

    public async Task RelayAsync(HttpContext http, Destination destination, CancellationToken cancellation)
    {
        using var server = new ClientWebSocket();
        if (await ConnectAsync(server, http, destination, cancellation) is var (status, message))
        {
            await Forwarder.RefuseAsync(http.Response, status, message);
            return;
        }

        // A browser gives up unless the subprotocol is echoed, and not every server does that.
        using var app = await http.WebSockets.AcceptWebSocketAsync(
            server.SubProtocol ?? http.WebSockets.WebSocketRequestedProtocols.FirstOrDefault());
        var upstream = Upstream.Of(http);
        var token = AccessToken.Of(http.Request);
        Task[] directions =
        [
            PumpAsync(server, app, frame => filter.PassesAsync(upstream, token, frame, cancellation), cancellation),
            PumpAsync(app, server, _ => Task.FromResult(true), cancellation),
        ];
        await Task.WhenAny(directions);

        // One side has closed, and has told the other. That one gets a moment to answer.
        var closing = Task.WhenAll(directions).WaitAsync(CloseTimeout, CancellationToken.None);
        await closing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>Copies messages until the source ends, and then tells the target why.</summary>
    private static async Task PumpAsync(
        WebSocket source,
        WebSocket target,
        Func<ReadOnlyMemory<byte>, Task<bool>> passes,
        CancellationToken cancellation)
    {
        var message = new ArrayBufferWriter<byte>();
        try
        {
            while (true)
            {
                var received = await source.ReceiveAsync(message.GetMemory(4096), cancellation);
                message.Advance(received.Count);
                if (received.MessageType == WebSocketMessageType.Close
                    || message.WrittenCount > StreamFilter.MaxEventBytes)
                {
                    return;
                }

                if (received.EndOfMessage)
                {
                    if (await passes(message.WrittenMemory))
                    {
                        await target.SendAsync(
                            message.WrittenMemory, received.MessageType, endOfMessage: true, cancellation);
                    }

                    message.ResetWrittenCount();
                }
            }
        }
        finally
        {
            var status = message.WrittenCount > StreamFilter.MaxEventBytes
                ? WebSocketCloseStatus.MessageTooBig
                : source.CloseStatus ?? WebSocketCloseStatus.EndpointUnavailable;
            using var limit = new CancellationTokenSource(CloseTimeout);
            await target.CloseOutputAsync(status, source.CloseStatusDescription, limit.Token);
        }
    }

    /// <summary>
    /// Opens the upstream's socket. Returns null once connected, or else the error to answer the app with.
    /// </summary>
    private async Task<(int Status, string Message)?> ConnectAsync(
        ClientWebSocket server, HttpContext http, Destination destination, CancellationToken cancellation)
    {
        var request = http.Request;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(clients.Timeout);
        try
        {
            server.Options.CollectHttpResponseDetails = true;
            server.Options.KeepAliveInterval = PingInterval;
            server.Options.KeepAliveTimeout = 2 * PingInterval;
            server.Options.SetRequestHeader(
                "User-Agent", request.Headers.UserAgent.FirstOrDefault() ?? clients.UserAgent);
            foreach (var name in PassedHeaders.Where(request.Headers.ContainsKey))
            {
                server.Options.SetRequestHeader(name, request.Headers[name]);
            }

            if (DroppedHeaders.WithoutFrontCookies($"{request.Headers.Cookie}") is { Length: > 0 } cookies)
            {
                server.Options.SetRequestHeader("Cookie", cookies);
            }

            foreach (var protocol in http.WebSockets.WebSocketRequestedProtocols)
            {
                server.Options.AddSubProtocol(protocol);
            }

            var url = $"ws{destination.Origin["http".Length..]}{request.Path.ToUriComponent()}{request.QueryString}";
            await server.ConnectAsync(new Uri(url), destination.Client, limit.Token);
            return null;
        }
        catch (ArgumentException)
        {
            const string Reason = "A header or a subprotocol has a character that is not allowed there.";
            return (StatusCodes.Status400BadRequest, Reason);
        }
        catch (Exception error) when (UpstreamException.Explains(error))
        {
            var failure = new UpstreamException(error);
            return server.HttpStatusCode >= HttpStatusCode.BadRequest
                ? ((int)server.HttpStatusCode, "The Mastodon server refused the stream.")
                : (failure.Status, failure.Message);
        }
    }
}
