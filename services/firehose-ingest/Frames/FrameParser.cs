using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Frames;

/// <summary>
/// Parses a whole Jetstream frame, v1 or v2, into a bus event. Unknown fields are ignored.
/// </summary>
internal static class FrameParser
{
    private const string V2TypePrefix = "network.bsky.jetstream.subscribeEvents#";
    private const int MaxNoticeNameLength = 100;

    /// <param name="did">The DID from the frame's header.</param>
    /// <param name="time">The time from the frame's header.</param>
    public static FrameResult Parse(
        ReadOnlyMemory<byte> json, string did, DateTimeOffset time, AccountInterest interest, Uri imageCdn)
    {
        using var document = TryParseJson(json);
        if (document is null || !Syntax.IsDid(did))
        {
            return FrameResult.Malformed;
        }

        var payload = document.RootElement.Member("payload");
        var isV2 = payload.ValueKind == JsonValueKind.Object;
        var frame = isV2 ? payload : document.RootElement;
        var kind = isV2 ? frame.Text("$type")?.Replace(V2TypePrefix, "") : frame.Text("kind");

        // A host's operator can change v2's "time" by an import, but "witnessedAt" stays.
        if (AtDatetime.Parse(frame.Text("witnessedAt")) is { } witnessedAt && witnessedAt > DateTimeOffset.UnixEpoch)
        {
            time = witnessedAt;
        }

        return kind switch
        {
            "commit" => ParseCommit(isV2 ? frame : frame.Member("commit"), did, time, interest, imageCdn),
            "identity" => ParseIdentity(frame.Member("identity"), did, time, interest),
            "account" => ParseAccount(frame.Member("account"), did, time),

            // After a sync, the repository's records follow as ordinary commits with their old
            // times.
            "sync" => FrameResult.Ignored,
            _ => FrameResult.UnknownKind,
        };
    }

    /// <summary>
    /// Returns the name in a v2 error or <c>#info</c> frame, or null for any other frame.
    /// </summary>
    public static string? ParseNoticeName(ReadOnlyMemory<byte> json)
    {
        using var document = TryParseJson(json);
        if (document is null)
        {
            return null;
        }

        var frame = document.RootElement;
        if (frame.Text("$type") == "error")
        {
            return frame.Text("error", MaxNoticeNameLength);
        }

        var payload = frame.Member("payload");
        return payload.Text("$type") == V2TypePrefix + "info" ? payload.Text("name", MaxNoticeNameLength) : null;
    }

    private static JsonDocument? TryParseJson(ReadOnlyMemory<byte> json)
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

    private static FrameResult ParseCommit(
        JsonElement commit, string did, DateTimeOffset time, AccountInterest interest, Uri imageCdn)
    {
        var collection = commit.Text("collection");
        var key = commit.Text("rkey");
        var revision = commit.Text("rev");
        if (collection is null || !Syntax.IsRecordKey(key) || !Syntax.IsTid(revision))
        {
            return FrameResult.Malformed;
        }

        var operation = commit.Text("operation");
        JsonElement value = default;
        if (operation != "delete")
        {
            value = commit.Member("record");
            if (operation is not ("create" or "update") || value.ValueKind != JsonValueKind.Object)
            {
                return FrameResult.Malformed;
            }
        }

        var record = new RepoRecord(did, collection, key, value, time, PostOrigin.Live)
        {
            Revision = revision,
            IsUpdate = operation == "update",
        };
        var busEvent = CommitEvents.For(record, interest, imageCdn);
        return busEvent is null ? FrameResult.Ignored : FrameResult.Taken(busEvent);
    }

    private static FrameResult ParseIdentity(
        JsonElement identity, string did, DateTimeOffset time, AccountInterest interest)
    {
        if (!interest.WantsContent)
        {
            return FrameResult.Ignored;
        }

        var claimed = identity.Text("handle");
        var handle = Syntax.IsHandle(claimed) ? claimed.ToLowerInvariant() : null;
        return FrameResult.Taken(new AccountChanged(did, AccountChange.Identity, time, handle));
    }

    private static FrameResult ParseAccount(JsonElement account, string did, DateTimeOffset time)
    {
        switch (account.Member("active").ValueKind)
        {
            case JsonValueKind.True:
                return FrameResult.Taken(new AccountChanged(did, AccountChange.Restored, time));
            case JsonValueKind.False:
                // Bluesky may add values of "status". Only "deleted" is final, so any other
                // hides the account.
                var change = account.Text("status") == "deleted" ? AccountChange.Deleted : AccountChange.Hidden;
                return FrameResult.Taken(new AccountChanged(did, change, time));
            default:
                return FrameResult.Malformed;
        }
    }
}
