using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;

namespace Weir.Simulator.Replay;

/// <summary>Reads one saved frame of either wire.</summary>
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
        catch (Exception exception) when (exception is KeyNotFoundException or InvalidOperationException or ArgumentException)
        {
            throw new FormatException("not a Jetstream event");
        }
    }

    private static StreamEvent Read(JsonElement frame)
    {
        var v2 = frame.TryGetProperty("payload", out var envelope);
        envelope = v2 ? envelope : frame;
        var name = v2 ? Text(envelope, "$type").Replace(Frames.V2Type, "") : Text(envelope, "kind").Trim().ToLowerInvariant();
        if (!Enum.TryParse<EventKind>(name, ignoreCase: true, out var kind) || kind >= EventKind.Raw || Frames.NameOf(kind) != name)
        {
            throw new FormatException("not a commit, identity, account or sync event");
        }

        var change = new StreamEvent(kind, Text(envelope, "did")) { TimeUs = v2 ? V2Time(envelope) : V1Time(envelope) };
        if (kind != EventKind.Commit)
        {
            return change with { Body = Bytes(envelope.GetProperty(name)) };
        }

        var commit = v2 ? envelope : envelope.GetProperty("commit");
        return change with
        {
            Operation = Text(commit, "operation"),
            Collection = Text(commit, "collection"),
            Rkey = Text(commit, "rkey"),
            Rev = Text(commit, "rev"),
            Body = commit.TryGetProperty("record", out var record) && record.ValueKind == JsonValueKind.Object ? Bytes(record) : [],
        };
    }

    // Tools that hold numbers as doubles write 1.783175888090631e+15, and some quote them.
    private static long V1Time(JsonElement frame) =>
        double.TryParse(frame.GetProperty("time_us").ToString(), CultureInfo.InvariantCulture, out var time) && time is >= 1e15 and < 1e16
            ? (long)time
            : throw new FormatException("time_us is not a time in microseconds");

    private static long V2Time(JsonElement payload) =>
        (payload.TryGetProperty("witnessedAt", out var time) ? time : payload.GetProperty("time")).TryGetDateTimeOffset(out var value)
            ? Atproto.ToMicroseconds(value)
            : throw new FormatException("time is not a date and time");

    private static string Text(JsonElement parent, string name) => parent.GetProperty(name).GetString() ?? throw new KeyNotFoundException();

    private static byte[] Bytes(JsonElement value) => JsonMarshal.GetRawUtf8Value(value).ToArray();
}
