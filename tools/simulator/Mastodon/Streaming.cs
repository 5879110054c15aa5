using System.Net.WebSockets;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>The streaming API, as one multiplexed WebSocket and as server-sent events.</summary>
internal static class Streaming
{
    private static readonly TimeSpan ThumpInterval = TimeSpan.FromSeconds(15);

    public static void MapStreaming(this RouteGroupBuilder api, MastodonServer server)
    {
        api.MapGet("/v1/streaming/health", () => "OK");
        api.MapGet("/v1/streaming/{**path}", async (string? path, HttpContext context) =>
        {
            var request = context.Request;
            if (server.StreamingUrl is { } elsewhere && elsewhere.Port != context.Connection.LocalPort)
            {
                return Results.Redirect($"http://{elsewhere.Authority}{request.Path}{request.QueryString}", permanent: true);
            }

            if (server.GrantOf(request) is not { User: var user })
            {
                return MastodonReply.Unauthorized;
            }

            var connection = Channel.CreateUnbounded<StreamMessage>();
            Subscribe(user, connection, name => name == "stream" && path is not null ? path.Replace('/', ':') : request.Query[name]);
            var serving = context.WebSockets.IsWebSocketRequest
                ? ServeSocketAsync(context, user, connection)
                : ServeEventsAsync(context, connection);
            await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            server.Streams.Remove(subscription => subscription.Connection == connection.Writer);
            return Results.Empty;
        });
    }

    private static void Subscribe(MastodonUser user, ChannelWriter<StreamMessage> connection, Func<string, string?> parameter)
    {
        if (parameter("stream") is not { } name)
        {
            return;
        }

        string[] stream = (parameter("tag") ?? parameter("list")) is { } argument ? [name, argument] : [name];
        user.Server.Streams.Remove(subscription => subscription.Connection == connection && subscription.Stream.SequenceEqual(stream));
        if (parameter("type") != "unsubscribe")
        {
            user.Server.Streams.Add(new StreamSubscription(user, stream, connection));
        }
    }

    private static async Task ServeEventsAsync(HttpContext context, ChannelReader<StreamMessage> messages)
    {
        context.Response.ContentType = "text/event-stream";
        await context.Response.WriteAsync(":)\n");
        for (var next = messages.ReadAsync(context.RequestAborted).AsTask(); ; next = messages.ReadAsync(context.RequestAborted).AsTask())
        {
            while (await Task.WhenAny(next, Task.Delay(ThumpInterval)) != next)
            {
                await context.Response.WriteAsync(":thump\n");
            }

            var message = await next;
            await context.Response.WriteAsync($"event: {message.Event}\ndata: {message.Payload ?? "undefined"}\n\n");
        }
    }

    private static async Task ServeSocketAsync(HttpContext context, MastodonUser user, Channel<StreamMessage> connection)
    {
        using var socket = await context.WebSockets.AcceptWebSocketAsync(context.WebSockets.WebSocketRequestedProtocols.FirstOrDefault());
        var sending = SendAsync();
        var buffer = new byte[4096];
        while (await socket.ReceiveAsync(buffer, context.RequestAborted) is { MessageType: WebSocketMessageType.Text } received)
        {
            var command = JsonNode.Parse(buffer.AsSpan(0, received.Count));
            Subscribe(user, connection, name => command?[name]?.ToString());
        }

        connection.Writer.Complete();
        await sending;
        await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, context.RequestAborted);

        async Task SendAsync()
        {
            await foreach (var (stream, name, payload) in connection.Reader.ReadAllAsync(context.RequestAborted))
            {
                var names = stream.Select(part => (JsonNode)part).ToJsonArray();
                var frame = new JsonObject { ["stream"] = names, ["event"] = name, ["payload"] = payload };
                await socket.SendAsync(Atproto.Utf8(frame.WithoutNulls()), WebSocketMessageType.Text, true, context.RequestAborted);
            }
        }
    }
}
