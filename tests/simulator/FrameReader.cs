using System.Net.WebSockets;
using System.Text.Json.Nodes;

namespace Weir.Simulator.Tests;

internal static class FrameReader
{
    public static async Task<List<JsonNode>> ReadAsync(Uri endpoint, string query, int count)
    {
        using var limit = new CancellationTokenSource(Eventually.DefaultLimit);
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new Uri($"{endpoint}?{query}"), limit.Token);
        var (frames, buffer) = (new List<JsonNode>(), new byte[64 * 1024]);
        for (var length = 0; frames.Count < count;)
        {
            var received = await socket.ReceiveAsync(buffer.AsMemory(length), limit.Token);
            length += received.Count;
            if (received.EndOfMessage)
            {
                frames.Add(JsonNode.Parse(buffer.AsSpan(0, length))!);
                length = 0;
            }
        }

        return frames;
    }
}
