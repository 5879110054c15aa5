using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;

namespace Weir.Simulator.Replay;

/// <summary>Parses one saved Jetstream frame, of either version of the protocol.</summary>
internal static class CapturedFrame
{
    /// <exception cref="FormatException">The line is no event, and the message says why.</exception>
    public static StreamEvent Parse(string line)
    {
        if (line.Length > CaptureFile.MaxLineLength)
        {
            throw new FormatException("longer than 8 MiB");
        }

        try
        {
            using var document = JsonDocument.Parse(line);
            return Read(document.RootElement);
        }
        catch (JsonException)
        {
            throw new FormatException(line.StartsWith('{') && !line.EndsWith('}') ? "cut short" : "not JSON");
        }
        catch (Exception exception) when (
            exception is KeyNotFoundException or InvalidOperationException or ArgumentException)
        {
            throw new FormatException("not a Jetstream event");
        }
    }

    private static StreamEvent Read(JsonElement frame) =>
        frame.TryGetProperty("payload", out var payload) ? ReadV2(payload) : ReadV1(frame);

    private static StreamEvent ReadV1(JsonElement frame)
    {
        var kind = ParseKind(Text(frame, "kind").Trim().ToLowerInvariant());
        var change = new StreamEvent(kind, Text(frame, "did")) { TimeUs = V1Time(frame) };
        return kind == EventKind.Commit ? WithCommit(change, frame.GetProperty("commit")) : WithBody(change, frame);
    }

    private static StreamEvent ReadV2(JsonElement payload)
    {
        var kind = ParseKind(Text(payload, "$type").Replace(Frames.V2Type, ""));
        var change = new StreamEvent(kind, Text(payload, "did")) { TimeUs = V2Time(payload) };
        return kind == EventKind.Commit ? WithCommit(change, payload) : WithBody(change, payload);
    }

    private static EventKind ParseKind(string name) => name switch
    {
        "commit" => EventKind.Commit,
        "identity" => EventKind.Identity,
        "account" => EventKind.Account,
        "sync" => EventKind.Sync,
        _ => throw new FormatException("not a commit, identity, account or sync event"),
    };

    private static StreamEvent WithCommit(StreamEvent change, JsonElement commit)
    {
        var hasRecord = commit.TryGetProperty("record", out var record) && record.ValueKind == JsonValueKind.Object;
        return change with
        {
            Operation = Text(commit, "operation"),
            Collection = Text(commit, "collection"),
            Rkey = Text(commit, "rkey"),
            Rev = Text(commit, "rev"),
            Body = hasRecord ? Bytes(record) : [],
        };
    }

    // An event that is not a commit has its body in a property that is named after its kind.
    private static StreamEvent WithBody(StreamEvent change, JsonElement parent) =>
        change with { Body = Bytes(parent.GetProperty(Frames.NameOf(change.Kind))) };

    private static long V1Time(JsonElement frame)
    {
        // Tools that hold numbers as doubles write 1.783175888090631e+15, and some put it in quotes.
        var text = frame.GetProperty("time_us").ToString();
        if (double.TryParse(text, CultureInfo.InvariantCulture, out var time) && time is >= 1e15 and < 1e16)
        {
            return (long)time;
        }

        throw new FormatException("time_us is not a time in microseconds");
    }

    private static long V2Time(JsonElement payload)
    {
        if (!payload.TryGetProperty("witnessedAt", out var time))
        {
            time = payload.GetProperty("time");
        }

        if (!time.TryGetDateTimeOffset(out var value))
        {
            throw new FormatException("time is not a date and time");
        }

        return Atproto.ToMicroseconds(value);
    }

    private static string Text(JsonElement parent, string name) =>
        parent.GetProperty(name).GetString() ?? throw new KeyNotFoundException();

    private static byte[] Bytes(JsonElement value) => JsonMarshal.GetRawUtf8Value(value).ToArray();
}
