using System.Buffers;
using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>Writes an event as the JSON that each version of Jetstream's protocol sends.</summary>
public static class Frames
{
    internal const string V2Type = "network.bsky.jetstream.subscribeEvents#";

    public static byte[] Json(StreamEvent change, Wire wire)
    {
        if (change.Kind == EventKind.Raw)
        {
            return change.Body.ToArray();
        }

        var buffer = new ArrayBufferWriter<byte>(change.Body.Length + 512);
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            if (wire == Wire.V2)
            {
                WriteV2(json, change);
            }
            else
            {
                WriteV1(json, change, withSeq: wire == Wire.V1);
            }

            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    internal static string NameOf(EventKind kind) => kind.ToString().ToLowerInvariant();

    /// <summary>
    /// Creates the notice that v2 sends when it cannot start at the cursor that was asked for.
    /// </summary>
    internal static StreamEvent Info(string name, string message) => new(EventKind.Raw, "")
    {
        Body = Atproto.ToUtf8(new JsonObject
        {
            ["$type"] = "message",
            ["payload"] = new JsonObject { ["$type"] = V2Type + "info", ["name"] = name, ["message"] = message },
        }),
    };

    private static void WriteV1(Utf8JsonWriter json, StreamEvent change, bool withSeq)
    {
        json.WriteString("did", change.Did);
        json.WriteNumber("time_us", change.TimeUs);
        if (withSeq)
        {
            json.WriteNumber("cursor", change.Seq);
        }

        json.WriteString("kind", NameOf(change.Kind));
        if (change.Kind != EventKind.Commit)
        {
            WriteBody(json, NameOf(change.Kind), change);
            return;
        }

        json.WriteStartObject("commit");
        WriteCommit(json, change);
        json.WriteEndObject();
    }

    private static void WriteV2(Utf8JsonWriter json, StreamEvent change)
    {
        var time = Atproto.FromMicroseconds(change.TimeUs)
            .ToString("yyyy-MM-dd'T'HH:mm:ss.ffffff'Z'", CultureInfo.InvariantCulture);
        json.WriteString("$type", "message");
        json.WriteStartObject("payload");
        json.WriteString("$type", V2Type + NameOf(change.Kind));
        json.WriteNumber("seq", change.Seq);
        json.WriteString("did", change.Did);
        json.WriteString("time", time);
        if (change.Kind == EventKind.Commit)
        {
            WriteCommit(json, change);
        }
        else
        {
            WriteBody(json, NameOf(change.Kind), change);
        }

        json.WriteString("witnessedAt", time);
        json.WriteEndObject();
    }

    private static void WriteCommit(Utf8JsonWriter json, StreamEvent change)
    {
        json.WriteString("rev", change.Rev);
        json.WriteString("operation", change.Operation);
        json.WriteString("collection", change.Collection);
        json.WriteString("rkey", change.Rkey);
        if (!change.Body.IsEmpty)
        {
            WriteBody(json, "record", change);
            json.WriteString("cid", Atproto.RecordCid(change.Body.Span));
        }
    }

    private static void WriteBody(Utf8JsonWriter json, string name, StreamEvent change)
    {
        json.WritePropertyName(name);
        json.WriteRawValue(change.Body.Span, skipInputValidation: true);
    }
}
