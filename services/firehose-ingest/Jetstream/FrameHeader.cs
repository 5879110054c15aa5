using System.Text.Json;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Whose a frame is and where it stands, on either wire. Every frame of the network passes through here, so it stops as soon as it
/// knows, and allocates nothing. It follows the JSON's structure, because a record can hold a <c>"did"</c> of its own.
/// </summary>
internal readonly ref struct FrameHeader(ReadOnlySpan<byte> did, long seq, DateTimeOffset time)
{
    private const long LatestMicroseconds = 253_402_300_799_000_000;

    public ReadOnlySpan<byte> Did { get; } = did;

    public long Seq { get; } = seq;

    public DateTimeOffset Time { get; } = time;

    /// <returns>False for a notice from the server, and for anything malformed.</returns>
    public static bool TryRead(ReadOnlySpan<byte> frame, out FrameHeader header)
    {
        try
        {
            return Read(frame, out header);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            header = default;
            return false;
        }
    }

    private static bool Read(ReadOnlySpan<byte> frame, out FrameHeader header)
    {
        var json = new Utf8JsonReader(frame);
        ReadOnlySpan<byte> did = default;
        var (seq, time, needsSeq) = (0L, default(DateTimeOffset), false);
        json.Read();
        while ((did.IsEmpty || time == default || needsSeq) && json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = json.ValueSpan;
            json.Read();
            switch (json.TokenType)
            {
                case JsonTokenType.String when name.SequenceEqual("did"u8):
                    did = json.ValueSpan;
                    break;
                case JsonTokenType.Number when name.SequenceEqual("time_us"u8):
                    time = json.TryGetInt64(out var microseconds) && microseconds is > 0 and < LatestMicroseconds
                        ? DateTimeOffset.UnixEpoch.AddTicks(microseconds * TimeSpan.TicksPerMicrosecond)
                        : default;
                    break;
                case JsonTokenType.StartObject when name.SequenceEqual("payload"u8):
                    needsSeq = true;
                    break;
                case JsonTokenType.Number when name.SequenceEqual("seq"u8):
                    needsSeq = !json.TryGetInt64(out seq);
                    break;
                case JsonTokenType.String when name.SequenceEqual("time"u8):
                    time = json.TryGetDateTimeOffset(out var text) ? text.ToUniversalTime() : default;
                    break;
                default:
                    json.Skip();
                    break;
            }
        }

        header = new FrameHeader(did, seq, time);
        return !did.IsEmpty && time > DateTimeOffset.UnixEpoch;
    }
}
