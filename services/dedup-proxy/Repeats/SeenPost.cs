using System.ComponentModel.DataAnnotations.Schema;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>What one reader has seen of one post.</summary>
internal sealed record SeenPost
{
    public required SeenPostId Id { get; init; }

    public required DateTimeOffset FirstSeenAt { get; init; }

    /// <summary>This is kept to the minute, so that a reload writes nothing.</summary>
    public required DateTimeOffset LastSeenAt { get; init; }

    /// <summary>The time of the newest edit that was delivered.</summary>
    public DateTimeOffset? EditedAt { get; init; }

    /// <summary>How many distinct boosts of it have gone by, delivered or not.</summary>
    public int Boosts { get; init; }

    [NotMapped]
    public IReadOnlyList<SeenEntry> Entries { get; init; } = [];
}
