using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// A record in an account's repository, whether it came from Jetstream, the AppView or a PDS.
/// </summary>
/// <param name="Value">The record's JSON. It is undefined if the record was deleted.</param>
/// <param name="SeenAt">When Bluesky first saw the record.</param>
internal sealed record RepoRecord(
    string Author,
    string Collection,
    string Key,
    JsonElement Value,
    DateTimeOffset SeenAt,
    PostOrigin Origin)
{
    /// <summary>
    /// The revision of the commit. Only Jetstream gives one, so it is empty for other sources.
    /// </summary>
    public string Revision { get; init; } = "";

    public bool IsUpdate { get; init; }

    public bool IsDeletion => Value.ValueKind == JsonValueKind.Undefined;

    public string Uri => $"at://{Author}/{Collection}/{Key}";

    /// <summary>
    /// Returns null unless the URI names a record by its author's DID and the value is an
    /// object.
    /// </summary>
    public static RepoRecord? FromUri(string? uri, JsonElement value, DateTimeOffset seenAt, PostOrigin origin)
    {
        if (AtUri.Parse(uri) is not { Collection: { } collection, RecordKey: { } key } parsed)
        {
            return null;
        }

        if (!Syntax.IsDid(parsed.Authority) || value.ValueKind != JsonValueKind.Object)
        {
            return null;
        }

        return new RepoRecord(parsed.Authority, collection, key, value, seenAt, origin);
    }

    /// <summary>
    /// Returns the time to give the record's event. An author can write any time into
    /// <paramref name="field"/>, so that counts only if it is earlier than
    /// <see cref="SeenAt"/>.
    /// </summary>
    public DateTimeOffset EventTime(string field = "createdAt")
    {
        if (AtDatetime.Parse(Value.Text(field)) is not { } claimed)
        {
            return SeenAt;
        }

        if (claimed < DateTimeOffset.UnixEpoch)
        {
            return DateTimeOffset.UnixEpoch;
        }

        return claimed < SeenAt ? claimed : SeenAt;
    }
}
