using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Streaming;

/// <summary>Serves <c>/api/v1/streaming</c>, as a WebSocket or as server-sent events, without the repeats.</summary>
internal sealed class StreamRoute(
    Forwarder forwarder,
    StreamingAddress address,
    SocketRelay sockets,
    StreamFilter filter,
    IHostApplicationLifetime lifetime)
{
    /// <summary>Mastodon sends a heartbeat every 15 seconds, so a stream that is silent this long is dead.</summary>
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromMinutes(5);

    public async Task ServeAsync(HttpContext http)
    {
        // A stream never ends by itself, so a shutdown must not wait for it.
        using var ended = CancellationTokenSource.CreateLinkedTokenSource(
            http.RequestAborted, lifetime.ApplicationStopping);
        var destination = await address.FindAsync(Upstream.Of(http), AccessToken.Of(http.Request), ended.Token);
        if (http.WebSockets.IsWebSocketRequest)
        {
            await sockets.RelayAsync(http, destination, ended.Token);
            return;
        }

        // The callback returns true if it has answered the request. Any other reply is passed on as it is.
        await forwarder.ForwardAsync(http, destination, async (reply, _) =>
        {
            var isStream = reply.IsSuccessStatusCode
                && reply.Content.Headers.ContentType?.MediaType == "text/event-stream";
            if (isStream)
            {
                await RelayEventsAsync(http, reply, ended);
            }

            return isStream;
        });
    }

    private async Task RelayEventsAsync(HttpContext http, HttpResponseMessage reply, CancellationTokenSource ended)
    {
        var query = http.Request.Query;
        var response = http.Response;
        var upstream = Upstream.Of(http);
        var token = AccessToken.Of(http.Request);

        // The path /streaming/public/local names the same stream as ?stream=public:local.
        var name = ((string?)http.GetRouteValue("name"))?.Trim('/').Replace('/', ':') ?? query["stream"];
        var timeline = TimelineName.OfStream(name, (string?)query["tag"] ?? query["list"]);
        var splitter = new EventSplitter();
        var buffer = new byte[16 << 10];
        response.ContentLength = null;
        // This keeps an nginx in front from holding events back.
        response.Headers["X-Accel-Buffering"] = "no";
        try
        {
            await response.Body.FlushAsync(ended.Token);
            var events = await reply.Content.ReadAsStreamAsync(ended.Token);
            ended.CancelAfter(IdleTimeout);
            int read;
            while ((read = await events.ReadAsync(buffer, ended.Token)) > 0)
            {
                ended.CancelAfter(IdleTimeout);
                foreach (var piece in splitter.Add(buffer.AsSpan(0, read)))
                {
                    if (await filter.PassesAsync(upstream, token, timeline, piece.Name, piece.Data, ended.Token))
                    {
                        await response.Body.WriteAsync(piece.Bytes, ended.Token);
                    }
                }
            }

            await response.Body.WriteAsync(splitter.Rest, ended.Token);
        }
        catch (Exception error) when (error is OperationCanceledException or IOException)
        {
            // Either side went away. Apps reconnect.
        }
    }
}
