using System.Text;
using Grpc.Core;
using Weir.Shared.Accounts;
using Weir.Shared.Atproto;
using Weir.Shared.Storage;
using Weir.Shared.Text;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace Weir.Shared.Rpc;

/// <summary>
/// Reads the fields of a request. Each method returns the value as it is to be used, or throws INVALID_ARGUMENT with
/// the name of the field and what is wrong with it.
/// </summary>
public static class Fields
{
    public const int MaxNameBytes = 8192;
    public const int MaxBatchSize = 10_000;

    /// <param name="read">Reads one request, given the prefix that its fields have in an error.</param>
    public static T[] Batch<TRequest, T>(IReadOnlyList<TRequest> requests, Func<TRequest, string, T> read)
    {
        if (requests.Count > MaxBatchSize)
        {
            throw RpcErrors.Invalid("requests", $"A batch holds at most {MaxBatchSize}.");
        }

        return [.. requests.Select((request, index) => read(request, $"requests[{index}]."))];
    }

    /// <summary>Reads the name of an account: an app's own id, or a DID, bare or as people paste it.</summary>
    public static string Did(string value, string field)
    {
        var account = ParseAccount(value);
        return AccountName.IsValid(account) ? account : throw NotAnAccount(value, field, "a DID");
    }

    /// <summary>Reads what <see cref="Did"/> does, or a handle.</summary>
    public static string HandleOrDid(string value, string field) =>
        ParseAccount(value) ?? throw NotAnAccount(value, field, "a handle, such as name.bsky.social, or a DID");

    /// <summary>Reads the opaque name of an item, a collection or a community, without the space around it.</summary>
    public static string Name(string value, string field)
    {
        var name = Text(value.Trim(), field, MaxNameBytes);
        if (name.Length == 0)
        {
            throw RpcErrors.Invalid(field, "It is required.");
        }

        return name;
    }

    /// <summary>Reads a text that is within a limit, and that PostgreSQL can store.</summary>
    public static string Text(string value, string field, int maxBytes)
    {
        if (Encoding.UTF8.GetByteCount(value) > maxBytes)
        {
            throw RpcErrors.Invalid(field, $"It is longer than {maxBytes} bytes.");
        }

        if (value.Contains('\0'))
        {
            throw RpcErrors.Invalid(field, "It holds a NUL character.");
        }

        return value;
    }

    public static int Between(int value, int min, int max, string field) =>
        value >= min && value <= max ? value : throw RpcErrors.Invalid(field, $"It must be from {min} to {max}.");

    /// <summary>Reads an enum. Protobuf lets any number through.</summary>
    public static T Known<T>(T value, string field)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw RpcErrors.Invalid(field, $"{value} is not one of its values.");

    /// <summary>Reads a time as it will be stored. None, or one in the future, means <paramref name="now"/>.</summary>
    public static DateTimeOffset Time(Timestamp? value, DateTimeOffset now, string field)
    {
        if (value is { Seconds: < 0 } or { Nanos: < 0 or > 999_999_999 })
        {
            throw RpcErrors.Invalid(field, "It must be a time from 1970 on.");
        }

        var time = value is null || value.Seconds > now.ToUnixTimeSeconds() ? now : value.ToDateTimeOffset();
        return time.AsStored();
    }

    private static string? ParseAccount(string value)
    {
        var trimmed = value.Trim();
        return AccountName.IsValid(trimmed) ? trimmed : Actor.Parse(value);
    }

    private static RpcException NotAnAccount(string value, string field, string expected)
    {
        if (string.IsNullOrWhiteSpace(value))
        {
            return RpcErrors.Invalid(field, "It is required.");
        }

        var prefixed = AccountName.AppPrefix + value.Trim();
        var form = AccountName.IsAppUser(prefixed) && !value.Contains(':')
            ? OutsideText.Quote(prefixed)
            : $"{AccountName.AppPrefix}ID, in up to {AccountName.MaxLength} printable characters";
        return RpcErrors.Invalid(
            field, $"{OutsideText.Quote(value)} is not {expected}. An app's own account is written {form}.");
    }
}
