using System.ComponentModel.DataAnnotations.Schema;

namespace Weir.DedupProxy.Repeats;

/// <summary>What one reader has seen of one post.</summary>
internal sealed record SeenPost
{
    public required long Id { get; init; }

    public required DateTimeOffset FirstSeenAt { get; init; }

    /// <summary>To the minute, so that a reload writes nothing.</summary>
    public required DateTimeOffset LastSeenAt { get; init; }

    /// <summary>The newest edit that was delivered.</summary>
    public DateTimeOffset? EditedAt { get; init; }

    /// <summary>Distinct boosts, delivered or not.</summary>
    public int Boosts { get; init; }

    [NotMapped]
    public IReadOnlyList<SeenEntry> Entries { get; init; } = [];
}

/// <param name="Timelines">Where it was delivered. None, for an entry that was hidden or has been released.</param>
internal sealed record SeenEntry(long PostId, long Id, EntryKind Kind, long[] Timelines)
{
    public bool WasDelivered() => Timelines.Length > 0;
}
