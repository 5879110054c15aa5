using System.Buffers.Binary;
using System.Buffers.Text;
using Weir.Shared.Storage;

namespace Weir.Shared.Rpc;

/// <summary>Page sizes, and page tokens: a few numbers that mark a place, bound to the query that they were made for.</summary>
public static class Paging
{
    public const int DefaultSize = 20;
    public const int MaxSize = 100;

    /// <summary>0 means the default, and a size over the limit means the limit.</summary>
    public static int Size(int requested, string field = "page_size") => requested switch
    {
        < 0 => throw RpcErrors.Invalid(field, "It cannot be negative."),
        0 => DefaultSize,
        _ => Math.Min(requested, MaxSize),
    };

    /// <param name="query">Anything that tells this query from another, without its page size and token.</param>
    public static string Token(string query, params ReadOnlySpan<long> place)
    {
        Span<byte> bytes = stackalloc byte[(place.Length + 1) * sizeof(long)];
        for (var i = 0; i < place.Length; i++)
        {
            BinaryPrimitives.WriteInt64BigEndian(bytes[(i * sizeof(long))..], place[i]);
        }

        BinaryPrimitives.WriteInt64BigEndian(bytes[^sizeof(long)..], NameId.Of(query + Convert.ToHexString(bytes[..^sizeof(long)])));
        return Base64Url.EncodeToString(bytes);
    }

    /// <summary>The time that a token holds as ticks. Anyone can make a token, so it is kept within reason.</summary>
    public static DateTimeOffset Time(long ticks) =>
        new(Math.Clamp(ticks, DateTimeOffset.UnixEpoch.UtcTicks, DateTimeOffset.MaxValue.UtcTicks), TimeSpan.Zero);

    /// <summary>The <paramref name="count"/> numbers in a token, or null for an empty token, which means the first page.</summary>
    /// <exception cref="Grpc.Core.RpcException">INVALID_ARGUMENT: the token is damaged, or was made for another query.</exception>
    public static long[]? Place(string token, string query, int count, string field = "page_token")
    {
        if (token.Length == 0)
        {
            return null;
        }

        if (Base64Url.IsValid(token, out var length) && length == (count + 1) * sizeof(long))
        {
            var bytes = Base64Url.DecodeFromChars(token);
            long[] place = [.. Enumerable.Range(0, count).Select(i => BinaryPrimitives.ReadInt64BigEndian(bytes.AsSpan(i * sizeof(long))))];
            if (Token(query, place) == token.Trim())
            {
                return place;
            }
        }

        throw RpcErrors.Invalid(field, "It is not a token that this query returned. Start again from the first page.");
    }
}
