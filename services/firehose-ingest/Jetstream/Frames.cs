using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Reads the whole of a frame of either wire. Unknown fields are ignored.</summary>
internal static class Frames
{
    private const string V2Type = "network.bsky.jetstream.subscribeEvents#";

    public static (FrameOutcome Outcome, BusEvent? Event) Read(
        ReadOnlyMemory<byte> json, string did, DateTimeOffset time, Interest interest, Uri imageCdn)
    {
        using var document = Parse(json);
        if (document is null || !Syntax.IsDid(did))
        {
            return (FrameOutcome.Malformed, null);
        }

        var isV2 = document.RootElement.Member("payload").ValueKind == JsonValueKind.Object;
        var frame = isV2 ? document.RootElement.Member("payload") : document.RootElement;

        // An operator's import can change v2's "time".
        time = AtDatetime.Parse(frame.Text("witnessedAt")) is { } witnessed && witnessed > DateTimeOffset.UnixEpoch ? witnessed : time;
        return (isV2 ? frame.Text("$type")?.Replace(V2Type, "") : frame.Text("kind")) switch
        {
            "commit" => Record(isV2 ? frame : frame.Member("commit"), did, time) is { } record
                ? Result(Commits.Read(record, interest, imageCdn))
                : (FrameOutcome.Malformed, null),
            "identity" => Result(interest.InContent ? Identity(frame.Member("identity"), did, time) : null),
            "account" => Account(frame.Member("account"), did, time) is { } change ? Result(change) : (FrameOutcome.Malformed, null),

            // The repository's records follow as ordinary creates, under their own old times.
            "sync" => Result(null),
            _ => (FrameOutcome.UnknownKind, null),
        };

        static (FrameOutcome, BusEvent?) Result(BusEvent? made) => (made is null ? FrameOutcome.Ignored : FrameOutcome.Taken, made);
    }

    /// <summary>The name of a v2 <c>#info</c> or error frame, or null for anything else.</summary>
    public static string? NoticeIn(ReadOnlyMemory<byte> json)
    {
        using var document = Parse(json);
        var frame = document?.RootElement ?? default;
        return frame.Text("$type") == "error" ? frame.Text("error", 100)
            : frame.Member("payload").Text("$type") == V2Type + "info" ? frame.Member("payload").Text("name", 100)
            : null;
    }

    private static JsonDocument? Parse(ReadOnlyMemory<byte> json)
    {
        try
        {
            return JsonDocument.Parse(json);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static RepoRecord? Record(JsonElement commit, string did, DateTimeOffset time)
    {
        var (operation, key, revision) = (commit.Text("operation"), commit.Text("rkey"), commit.Text("rev"));
        var value = operation == "delete" ? default : commit.Member("record");
        var isWhole = operation == "delete" || (operation is "create" or "update" && value.ValueKind == JsonValueKind.Object);
        return isWhole && commit.Text("collection") is { } collection && Syntax.IsRecordKey(key) && Syntax.IsTid(revision)
            ? new RepoRecord(did, collection, key, value, time, PostOrigin.Live) { Revision = revision, IsUpdate = operation == "update" }
            : null;
    }

    private static AccountChanged Identity(JsonElement identity, string did, DateTimeOffset time) =>
        new(
            did,
            AccountChange.Identity,
            time,
            identity.Text("handle") is { } handle && Syntax.IsHandle(handle) ? handle.ToLowerInvariant() : null);

    // "active" decides. "status" is an open set that only explains, and just one of its values is final.
    private static AccountChanged? Account(JsonElement body, string did, DateTimeOffset time) => body.Member("active").ValueKind switch
    {
        JsonValueKind.True => new(did, AccountChange.Restored, time),
        JsonValueKind.False => new(did, body.Text("status") == "deleted" ? AccountChange.Deleted : AccountChange.Hidden, time),
        _ => null,
    };
}
