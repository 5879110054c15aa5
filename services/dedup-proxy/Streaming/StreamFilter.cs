using System.Text;
using System.Text.Json;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;
using Weir.DedupProxy.Timelines;
using Weir.Shared.Text;

namespace Weir.DedupProxy.Streaming;

/// <summary>
/// Decides which streamed events reach the app. Only an <c>update</c> that is a repeat is ever dropped.
/// </summary>
internal sealed class StreamFilter(
    ReaderDirectory readers, RepeatFilter filter, StatusSharer sharer, Removals removals, FailOpen failOpen)
{
    /// <summary>The largest event or WebSocket message.</summary>
    public const int MaxEventBytes = 4 << 20;

    /// <summary>
    /// Judges a WebSocket message, which names its own stream and holds its payload as JSON inside a string.
    /// </summary>
    public async Task<bool> PassesAsync(
        Upstream upstream, string? token, ReadOnlyMemory<byte> message, CancellationToken cancellation)
    {
        using var document = JsonReply.Parse(message);
        var frame = document?.RootElement ?? default;
        var stream = frame.Items("stream").Select(part => part.AsText()).ToList();
        var payload = frame.Member("payload") is { ValueKind: JsonValueKind.Object or JsonValueKind.Number } bare
            ? bare.GetRawText()
            : frame.Text("payload", MaxEventBytes);
        var timeline = TimelineName.OfStream(stream.ElementAtOrDefault(0), stream.ElementAtOrDefault(1));
        return await PassesAsync(upstream, token, timeline, frame.Text("event"), payload ?? "", cancellation);
    }

    public async Task<bool> PassesAsync(
        Upstream upstream,
        string? token,
        TimelineName timeline,
        string? name,
        string payload,
        CancellationToken cancellation)
    {
        if (name is not ("update" or "delete")
            || timeline.IsDirect
            || await readers.FindAsync(upstream, token, cancellation) is not { } reader)
        {
            return true;
        }

        if (name == "delete")
        {
            await removals.NoteAsync(reader, payload.Trim().Trim('"'));
            return true;
        }

        var json = Encoding.UTF8.GetBytes(payload);
        if (ReadStatus(json) is not { } status)
        {
            failOpen.Report(Unfiltered.Body, "A streamed status is not JSON.");
            return true;
        }

        await sharer.ShareAsync(reader, timeline, [(status.Id, json)]);
        var candidates = Candidates.Streamed(Entry.Read(status, reader), timeline.Id);
        var isSent = await filter.DecideAsync(reader, candidates);
        return isSent is not [false];
    }

    private static StatusFields? ReadStatus(byte[] json)
    {
        try
        {
            var scanner = new JsonScanner(json);
            return StatusFields.Read(ref scanner);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
