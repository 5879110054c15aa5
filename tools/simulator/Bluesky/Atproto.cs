using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>
/// Formats times, revisions, content ids and DIDs as atproto does. The content ids have the
/// right shape, but are not real hashes of the content's CBOR.
/// </summary>
public static class Atproto
{
    private const string Base32 = "abcdefghijklmnopqrstuvwxyz234567";
    private const string SortableBase32 = "234567abcdefghijklmnopqrstuvwxyz";
    private const int TidLength = 13;
    private const int ClockIdBits = 10;

    private static readonly JsonSerializerOptions Unescaped =
        new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static long ToMicroseconds(DateTimeOffset time) =>
        (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset FromMicroseconds(long time) =>
        DateTimeOffset.UnixEpoch.AddTicks(time * TimeSpan.TicksPerMicrosecond);

    public static string Datetime(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <summary>
    /// Returns the timestamp identifier (TID) of a time. Revisions and most record keys are
    /// TIDs.
    /// </summary>
    public static string Tid(long microseconds)
    {
        Span<char> text = stackalloc char[TidLength];
        var value = microseconds << ClockIdBits;
        for (var index = TidLength - 1; index >= 0; index--)
        {
            text[index] = SortableBase32[(int)(value & 31)];
            value >>= 5;
        }

        return new string(text);
    }

    /// <summary>Moves a TID forward in time. Text that is not a TID is returned as it is.</summary>
    internal static string ShiftTid(string tid, long microseconds)
    {
        if (tid.Length != TidLength || !tid.All(SortableBase32.Contains))
        {
            return tid;
        }

        var value = 0L;
        foreach (var digit in tid)
        {
            value = (value * 32) + SortableBase32.IndexOf(digit);
        }

        return Tid((value >> ClockIdBits) + microseconds);
    }

    internal static string RecordCid(ReadOnlySpan<byte> content) => "bafyrei" + Digest(content, 52);

    internal static string BlobCid(ReadOnlySpan<byte> content) => "bafkrei" + Digest(content, 52);

    internal static string PlcDid(string name) => "did:plc:" + Digest(Encoding.UTF8.GetBytes(name), 24);

    internal static byte[] ToUtf8(JsonNode json) => JsonSerializer.SerializeToUtf8Bytes(json, Unescaped);

    private static string Digest(ReadOnlySpan<byte> content, int length)
    {
        var hash = SHA512.HashData(content);
        Span<char> text = stackalloc char[length];
        for (var index = 0; index < length; index++)
        {
            text[index] = Base32[hash[index] & 31];
        }

        return new string(text);
    }
}
