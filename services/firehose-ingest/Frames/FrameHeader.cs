using System.Text.Json;

namespace Weir.FirehoseIngest.Frames;

/// <summary>
/// The account and the stream position of a Jetstream frame, in either version of the
/// protocol. Every frame of the network has its header read, so reading allocates nothing and
/// stops as soon as the fields are known.
/// </summary>
internal readonly ref struct FrameHeader(ReadOnlySpan<byte> did, long? seq, DateTimeOffset time)
{
    /// <summary>
    /// The end of the year 9999, which is the limit of <see cref="DateTimeOffset"/>.
    /// </summary>
    private const long MaxUnixMicroseconds = 253_402_300_799_000_000;

    /// <summary>The account's DID in UTF-8. It has not been validated.</summary>
    public ReadOnlySpan<byte> Did { get; } = did;

    /// <summary>
    /// The frame's sequence number, or null if the host does not number its frames.
    /// </summary>
    public long? Seq { get; } = seq;

    public DateTimeOffset Time { get; } = time;

    /// <returns>False for a notice from the server, and for a malformed frame.</returns>
    public static bool TryRead(ReadOnlySpan<byte> frame, out FrameHeader header)
    {
        try
        {
            header = Read(frame);
            return !header.Did.IsEmpty && header.Time > DateTimeOffset.UnixEpoch;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            header = default;
            return false;
        }
    }

    // A plain search for "did" would be faster, but a record can hold a "did" of its own.
    // So this follows the structure of the JSON and skips nested objects.
    private static FrameHeader Read(ReadOnlySpan<byte> frame)
    {
        ReadOnlySpan<byte> did = default;
        long? seq = null;
        DateTimeOffset time = default;
        var needsSeq = false;

        var json = new Utf8JsonReader(frame);
        json.Read();
        while (did.IsEmpty || time == default || needsSeq)
        {
            if (!json.Read() || json.TokenType != JsonTokenType.PropertyName)
            {
                break;
            }

            var name = json.ValueSpan;
            json.Read();
            switch (json.TokenType)
            {
                case JsonTokenType.String when name.SequenceEqual("did"u8):
                    did = json.ValueSpan;
                    break;
                case JsonTokenType.Number when name.SequenceEqual("time_us"u8):
                    time = json.TryGetInt64(out var microseconds) ? FromUnixMicroseconds(microseconds) : default;
                    break;
                case JsonTokenType.StartObject when name.SequenceEqual("payload"u8):
                    // v2 keeps its fields in this object and always has a seq, so reading goes
                    // on inside it.
                    needsSeq = true;
                    break;
                case JsonTokenType.Number when name.SequenceEqual("seq"u8):
                    seq = json.TryGetInt64(out var number) ? number : null;
                    needsSeq = seq is null;
                    break;
                case JsonTokenType.String when name.SequenceEqual("time"u8):
                    time = json.TryGetDateTimeOffset(out var parsed) ? parsed.ToUniversalTime() : default;
                    break;
                default:
                    json.Skip();
                    break;
            }
        }

        return new FrameHeader(did, seq, time);
    }

    private static DateTimeOffset FromUnixMicroseconds(long microseconds) =>
        microseconds is > 0 and < MaxUnixMicroseconds
            ? DateTimeOffset.UnixEpoch.AddTicks(microseconds * TimeSpan.TicksPerMicrosecond)
            : default;
}
