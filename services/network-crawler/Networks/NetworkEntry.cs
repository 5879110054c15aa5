using System.ComponentModel.DataAnnotations;

namespace Weir.NetworkCrawler.Networks;

/// <summary>An account in a member's second degree. The first degree is the member's edges.</summary>
/// <param name="IsAnnounced">Whether ingest has been told, so that it backfills the account.</param>
[PrimaryKey(nameof(MemberId), nameof(AccountId))]
[Index(nameof(AccountId))]
internal sealed record NetworkEntry(long MemberId, long AccountId, int SourceCount, bool IsAnnounced);

/// <summary>These accounts' follows changed, so the networks that they are the centre or a source of are stale.</summary>
internal sealed class NetworkChange
{
    public long Id { get; init; }

    public required long[] AccountIds { get; init; }
}

internal sealed class NetworkOptions
{
    /// <summary>How many of a member's follows must follow an account for it to be in the second degree.</summary>
    [Range(1, 1000)]
    public int MinSources { get; set; } = 2;

    [Range(0, 1_000_000)]
    public int MaxSecondDegree { get; set; } = 50_000;
}
