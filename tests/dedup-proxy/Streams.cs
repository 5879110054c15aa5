using System.Net.WebSockets;
using System.Text;
using System.Text.Json;

namespace Weir.DedupProxy.Tests;

/// <summary>Reads streams as an app does.</summary>
internal static class Streams
{
    /// <summary>The next frames, each as its stream, its event and the id in its payload.</summary>
    public static async Task<List<string>> ReceiveAsync(WebSocket socket, int count)
    {
        using var limit = new CancellationTokenSource(Eventually.DefaultLimit);
        var (frames, buffer, text) = (new List<string>(), new byte[64 << 10], "");
        while (frames.Count < count)
        {
            var received = await socket.ReceiveAsync(buffer, limit.Token);
            text += Encoding.UTF8.GetString(buffer, 0, received.Count);
            if (received.EndOfMessage)
            {
                var frame = JsonElement.Parse(text);
                var payload = frame.TryGetProperty("payload", out var value) ? value.GetString()! : "";
                var id = payload.StartsWith('{') ? JsonElement.Parse(payload).GetProperty("id").GetString() : payload;
                frames.Add($"{frame.GetProperty("stream")[0]} {frame.GetProperty("event")} {id}");
                text = "";
            }
        }

        return frames;
    }

    /// <summary>The ids of the next statuses among server-sent events.</summary>
    public static async Task<List<string>> ReadUpdatesAsync(StreamReader events, int count)
    {
        using var limit = new CancellationTokenSource(Eventually.DefaultLimit);
        var ids = new List<string>();
        while (ids.Count < count && await events.ReadLineAsync(limit.Token) is { } line)
        {
            if (line.Split(' ', 2) is ["data:", var status])
            {
                ids.Add(JsonElement.Parse(status).GetProperty("id").GetString()!);
            }
        }

        return ids;
    }
}
