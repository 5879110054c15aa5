using System.Text.Json.Nodes;

namespace Weir.Simulator.Bluesky;

/// <summary>
/// One change to the network. It has the fields that both versions of Jetstream's protocol
/// share.
/// </summary>
public sealed record StreamEvent(EventKind Kind, string Did)
{
    public long Seq { get; init; }

    /// <summary>When Jetstream saw it, in Unix microseconds.</summary>
    public long TimeUs { get; init; }

    /// <summary>False for a change that Jetstream never carried.</summary>
    public bool Streamed { get; init; } = true;

    /// <summary><c>create</c>, <c>update</c> or <c>delete</c>.</summary>
    public string? Operation { get; init; }

    public string? Collection { get; init; }

    public string? Rkey { get; init; }

    public string? Rev { get; init; }

    public string Uri => $"at://{Did}/{Collection}/{Rkey}";

    /// <summary>
    /// The JSON of the record, or of the relay's identity, account or sync event. It is empty
    /// for a delete.
    /// </summary>
    public ReadOnlyMemory<byte> Body { get; init; }

    public JsonObject? Value() => Body.IsEmpty ? null : JsonNode.Parse(Body.Span)!.AsObject();
}
