using System.Text;
using Weir.Shared.Atproto;
using Weir.Shared.Storage;
using Weir.Shared.Text;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace Weir.Shared.Rpc;

/// <summary>Reads a request's fields, and throws INVALID_ARGUMENT with the name of one that is wrong.</summary>
public static class Fields
{
    public const int MaxNameBytes = 8192;
    public const int MaxBatchSize = 10_000;

    /// <param name="read">Reads one request, given the prefix that its fields have in an error.</param>
    public static T[] Batch<TRequest, T>(IReadOnlyList<TRequest> requests, Func<TRequest, string, T> read) => requests.Count > MaxBatchSize
        ? throw RpcErrors.Invalid("requests", $"A batch holds at most {MaxBatchSize}.")
        : [.. requests.Select((request, index) => read(request, $"requests[{index}]."))];

    public static string Did(string value, string field) =>
        Syntax.IsDid(value) ? value
        : Actor.Parse(value) is { } actor && Syntax.IsDid(actor) ? actor
        : throw RpcErrors.Invalid(field, value.Length == 0 ? "It is required." : $"{OutsideText.Quote(value)} is not a DID.");

    /// <summary>A handle or DID, as people paste it.</summary>
    public static string HandleOrDid(string value, string field) => Actor.Parse(value)
        ?? throw RpcErrors.Invalid(field, $"{OutsideText.Quote(value)} is not a handle, such as name.bsky.social, or a DID.");

    /// <summary>The opaque name of an item, a collection or a community, without the space around it.</summary>
    public static string Name(string value, string field) =>
        Text(value.Trim(), field, MaxNameBytes) is { Length: > 0 } name ? name : throw RpcErrors.Invalid(field, "It is required.");

    public static string Text(string value, string field, int maxBytes) =>
        Encoding.UTF8.GetByteCount(value) > maxBytes ? throw RpcErrors.Invalid(field, $"It is longer than {maxBytes} bytes.")
        : value.Contains('\0') ? throw RpcErrors.Invalid(field, "It holds a NUL character.")
        : value;

    public static int Between(int value, int least, int most, string field) =>
        value >= least && value <= most ? value : throw RpcErrors.Invalid(field, $"It must be from {least} to {most}.");

    public static T Known<T>(T value, string field) where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw RpcErrors.Invalid(field, $"{value} is not one of its values.");

    /// <summary>The time as it will be stored. None, or one in the future, means <paramref name="now"/>.</summary>
    public static DateTimeOffset Time(Timestamp? value, DateTimeOffset now, string field) => value switch
    {
        null => now.AsStored(),
        { Seconds: < 0 } or { Nanos: < 0 or > 999_999_999 } => throw RpcErrors.Invalid(field, "It must be a time from 1970 on."),
        _ when value.Seconds > now.ToUnixTimeSeconds() => now.AsStored(),
        _ => value.ToDateTimeOffset().AsStored(),
    };
}
