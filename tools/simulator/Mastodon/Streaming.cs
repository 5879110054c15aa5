using System.Net.WebSockets;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// Serves Mastodon's streaming API, both as a WebSocket that carries several streams and as
/// server-sent events.
/// </summary>
internal static class Streaming
{
    private static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(15);

    public static void MapStreaming(this RouteGroupBuilder api, MastodonServer server)
    {
        api.MapGet("/v1/streaming/health", () => "OK");
        api.MapGet("/v1/streaming/{**path}", (string? path, HttpContext context) => ServeAsync(server, path, context));
    }

    private static async Task<IResult> ServeAsync(MastodonServer server, string? path, HttpContext context)
    {
        var request = context.Request;
        if (server.StreamingUrl is { } elsewhere && elsewhere.Port != context.Connection.LocalPort)
        {
            var target = $"http://{elsewhere.Authority}{request.Path}{request.QueryString}";
            return Results.Redirect(target, permanent: true);
        }

        var user = server.GrantOf(request)?.User;
        if (user is null)
        {
            return MastodonReply.Unauthorized;
        }

        // The URL may name a first stream, either in its path (public/local) or in its query (public:local).
        var connection = Channel.CreateUnbounded<StreamMessage>();
        var query = request.Query;
        var stream = path?.Replace('/', ':') ?? query["stream"];
        Apply(new StreamCommand(query["type"], stream, query["tag"], query["list"]), user, connection);

        // Serving ends with an exception when the client goes away.
        var serving = context.WebSockets.IsWebSocketRequest
            ? ServeSocketAsync(context, user, connection)
            : ServeEventsAsync(context, connection);
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        server.Streams.RemoveAll(subscription => subscription.Connection == connection.Writer);
        return Results.Empty;
    }

    private static void Apply(StreamCommand command, MastodonUser user, ChannelWriter<StreamMessage> connection)
    {
        if (command.Stream is null)
        {
            return;
        }

        // An equal subscription is removed in either case, so that subscribing twice does not repeat events.
        var subscription = new StreamSubscription(user, command.Stream, command.Tag ?? command.List, connection);
        user.Server.Streams.RemoveAll(subscription.Equals);
        if (command.Type != "unsubscribe")
        {
            user.Server.Streams.Add(subscription);
        }
    }

    private static async Task ServeEventsAsync(HttpContext context, ChannelReader<StreamMessage> messages)
    {
        // A line that starts with a colon is a comment. Mastodon sends one as a greeting, and others as heartbeats.
        context.Response.ContentType = "text/event-stream";
        await context.Response.WriteAsync(":)\n");
        while (true)
        {
            var next = messages.ReadAsync(context.RequestAborted).AsTask();
            while (await Task.WhenAny(next, Task.Delay(HeartbeatInterval)) != next)
            {
                await context.Response.WriteAsync(":thump\n");
            }

            var message = await next;
            await context.Response.WriteAsync($"event: {message.Event}\ndata: {message.Payload ?? "undefined"}\n\n");
        }
    }

    private static async Task ServeSocketAsync(
        HttpContext context, MastodonUser user, Channel<StreamMessage> connection)
    {
        var protocol = context.WebSockets.WebSocketRequestedProtocols.FirstOrDefault();
        using var socket = await context.WebSockets.AcceptWebSocketAsync(protocol);
        var sending = SendMessagesAsync(socket, connection, context.RequestAborted);
        await ReceiveCommandsAsync(socket, user, connection, context.RequestAborted);

        connection.Writer.Complete();
        await sending;
        await socket.CloseOutputAsync(WebSocketCloseStatus.NormalClosure, null, context.RequestAborted);
    }

    private static async Task ReceiveCommandsAsync(
        WebSocket socket, MastodonUser user, ChannelWriter<StreamMessage> connection, CancellationToken aborted)
    {
        var buffer = new byte[4096];
        while (true)
        {
            var received = await socket.ReceiveAsync(buffer, aborted);
            if (received.MessageType != WebSocketMessageType.Text)
            {
                return;
            }

            var json = JsonNode.Parse(buffer.AsSpan(0, received.Count));
            var command = new StreamCommand(
                json?["type"]?.ToString(),
                json?["stream"]?.ToString(),
                json?["tag"]?.ToString(),
                json?["list"]?.ToString());
            Apply(command, user, connection);
        }
    }

    private static async Task SendMessagesAsync(
        WebSocket socket, ChannelReader<StreamMessage> messages, CancellationToken aborted)
    {
        await foreach (var message in messages.ReadAllAsync(aborted))
        {
            var frame = new JsonObject
            {
                ["stream"] = message.Stream.ToJsonArray(),
                ["event"] = message.Event,
                ["payload"] = message.Payload,
            };
            var bytes = Atproto.ToUtf8(frame.WithoutNulls());
            await socket.SendAsync(bytes, WebSocketMessageType.Text, endOfMessage: true, aborted);
        }
    }

    /// <summary>A client's request to subscribe to a stream, or to unsubscribe from it.</summary>
    private sealed record StreamCommand(string? Type, string? Stream, string? Tag, string? List);
}
