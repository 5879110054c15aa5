using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Timelines;

namespace Weir.DedupProxy.Repeats;

/// <summary>One timeline entry that has gone by for a post: the original, or a boost of it.</summary>
/// <param name="Timelines">
/// Where it was delivered. It is empty for an entry that was hidden, or has been released.
/// </param>
internal sealed record SeenEntry(SeenPostId PostId, EntryId Id, EntryKind Kind, TimelineId[] Timelines)
{
    /// <summary>Null in a row that release 1.0 wrote, until the entry goes by again.</summary>
    public ReaderId? ReaderId { get; init; }

    /// <summary>Where it stands, while it counts as delivered. See <see cref="TimelineSpan"/>.</summary>
    public string? Position { get; init; }

    /// <summary>Whether it was delivered on a stream, and never in a page.</summary>
    public bool IsOnlyStreamed { get; init; }

    /// <summary>When it was first hidden, unless it has been delivered in the end.</summary>
    public DateTimeOffset? HiddenAt { get; init; }

    public bool WasDelivered() => Timelines.Length > 0;

    /// <summary>Returns the entry as one that was never delivered, so that another can take its place.</summary>
    public SeenEntry Released() => this with { Timelines = [], Position = null, IsOnlyStreamed = false };
}
