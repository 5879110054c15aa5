using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>How atproto spells times, revisions, content ids and DIDs.</summary>
public static class Atproto
{
    private const string Base32 = "abcdefghijklmnopqrstuvwxyz234567";
    private const string SortableBase32 = "234567abcdefghijklmnopqrstuvwxyz";
    private const int TidLength = 13;
    private const int ClockIdBits = 10;

    private static readonly JsonSerializerOptions Unescaped = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static long ToMicroseconds(DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    public static DateTimeOffset FromMicroseconds(long time) => DateTimeOffset.UnixEpoch.AddTicks(time * TimeSpan.TicksPerMicrosecond);

    public static string Datetime(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static string Tid(long microseconds) => string.Create(TidLength, microseconds << ClockIdBits, static (text, value) =>
    {
        for (var index = text.Length - 1; index >= 0; index--, value >>= 5)
        {
            text[index] = SortableBase32[(int)(value & 31)];
        }
    });

    /// <summary>The TID that is later by so much. Text that is no TID stays as it is.</summary>
    internal static string ShiftTid(string tid, long microseconds) => tid.Length == TidLength && tid.All(SortableBase32.Contains)
        ? Tid((tid.Aggregate(0L, (value, digit) => (value * 32) + SortableBase32.IndexOf(digit)) >> ClockIdBits) + microseconds)
        : tid;

    internal static string RecordCid(ReadOnlySpan<byte> content) => "bafyrei" + Digest(content, 52);

    internal static string BlobCid(ReadOnlySpan<byte> content) => "bafkrei" + Digest(content, 52);

    internal static string PlcDid(string name) => "did:plc:" + Digest(Encoding.UTF8.GetBytes(name), 24);

    internal static byte[] Utf8(JsonNode json) => JsonSerializer.SerializeToUtf8Bytes(json, Unescaped);

    private static string Digest(ReadOnlySpan<byte> content, int length) =>
        string.Create(length, SHA512.HashData(content), static (text, hash) =>
        {
            for (var index = 0; index < text.Length; index++)
            {
                text[index] = Base32[hash[index] & 31];
            }
        });
}
