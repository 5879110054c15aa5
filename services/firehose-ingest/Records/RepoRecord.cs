using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>A record, whether it came from Jetstream, the AppView or a PDS.</summary>
/// <param name="Value">Undefined for a deletion.</param>
/// <param name="SeenAt">When Bluesky first saw it.</param>
internal sealed record RepoRecord(string Author, string Collection, string Key, JsonElement Value, DateTimeOffset SeenAt, PostOrigin Origin)
{
    /// <summary>Only Jetstream tells one.</summary>
    public string Revision { get; init; } = "";

    public bool IsUpdate { get; init; }

    public bool IsDeletion => Value.ValueKind == JsonValueKind.Undefined;

    public string Uri => $"at://{Author}/{Collection}/{Key}";

    /// <summary>Null unless the URI names a record by its author's DID, and the value is an object.</summary>
    public static RepoRecord? At(string? uri, JsonElement value, DateTimeOffset seenAt, PostOrigin origin) =>
        AtUri.Parse(uri) is { Collection: { } collection, RecordKey: { } key, Authority: var author }
        && Syntax.IsDid(author)
        && value.ValueKind == JsonValueKind.Object
            ? new RepoRecord(author, collection, key, value, seenAt, origin)
            : null;

    /// <summary>An author can claim any time, so a claim counts only if it is before the record was seen.</summary>
    public DateTimeOffset Time(string field = "createdAt") => AtDatetime.Parse(Value.Text(field)) switch
    {
        { } claimed when claimed < DateTimeOffset.UnixEpoch => DateTimeOffset.UnixEpoch,
        { } claimed when claimed < SeenAt => claimed,
        _ => SeenAt,
    };
}
