using System.Buffers.Binary;
using System.Buffers.Text;
using System.Runtime.InteropServices;
using Weir.Shared.Ids;

namespace Weir.Shared.Rpc;

/// <summary>
/// Page sizes and page tokens. A token holds a cursor, and a checksum that ties it to one query. A cursor is a record
/// struct whose members are all <see cref="long"/>s or typed ids; their order is part of the token's format.
/// </summary>
public static class Paging
{
    public const int DefaultSize = 20;
    public const int MaxSize = 100;

    /// <summary>Returns the size of a page: the default for 0, and never more than the limit.</summary>
    public static int Size(int requested, string field = "page_size") => requested switch
    {
        < 0 => throw RpcErrors.Invalid(field, "It cannot be negative."),
        0 => DefaultSize,
        _ => Math.Min(requested, MaxSize),
    };

    /// <param name="query">Any text that tells this query from another, without its page size and token.</param>
    public static string WriteToken<TCursor>(string query, TCursor cursor)
        where TCursor : unmanaged => Encode(query, NumbersOf(ref cursor));

    /// <summary>Returns the token's cursor, or null for an empty token, which asks for the first page.</summary>
    /// <exception cref="Grpc.Core.RpcException">The token is damaged, or was made for another query.</exception>
    public static TCursor? ReadToken<TCursor>(string token, string query, string field = "page_token")
        where TCursor : unmanaged
    {
        if (token.Length == 0)
        {
            return null;
        }

        var cursor = default(TCursor);
        if (TryDecode(token, query, NumbersOf(ref cursor)))
        {
            return cursor;
        }

        throw RpcErrors.Invalid(field, "It is not a token that this query returned. Start again from the first page.");
    }

    /// <summary>Converts a cursor's ticks to a time. Anyone can forge a token, so the value is clamped.</summary>
    public static DateTimeOffset Time(long ticks) =>
        new(Math.Clamp(ticks, DateTimeOffset.UnixEpoch.UtcTicks, DateTimeOffset.MaxValue.UtcTicks), TimeSpan.Zero);

    private static Span<long> NumbersOf<TCursor>(ref TCursor cursor)
        where TCursor : unmanaged => MemoryMarshal.Cast<TCursor, long>(new Span<TCursor>(ref cursor));

    private static string Encode(string query, ReadOnlySpan<long> numbers)
    {
        Span<byte> bytes = stackalloc byte[(numbers.Length + 1) * sizeof(long)];
        for (var index = 0; index < numbers.Length; index++)
        {
            BinaryPrimitives.WriteInt64BigEndian(bytes[(index * sizeof(long))..], numbers[index]);
        }

        var checksum = NameId.Of(query + Convert.ToHexString(bytes[..^sizeof(long)]));
        BinaryPrimitives.WriteInt64BigEndian(bytes[^sizeof(long)..], checksum);
        return Base64Url.EncodeToString(bytes);
    }

    private static bool TryDecode(string token, string query, Span<long> numbers)
    {
        if (!Base64Url.IsValid(token, out var length) || length != (numbers.Length + 1) * sizeof(long))
        {
            return false;
        }

        var bytes = Base64Url.DecodeFromChars(token);
        for (var index = 0; index < numbers.Length; index++)
        {
            numbers[index] = BinaryPrimitives.ReadInt64BigEndian(bytes.AsSpan(index * sizeof(long)));
        }

        return Encode(query, numbers) == token.Trim();
    }
}
