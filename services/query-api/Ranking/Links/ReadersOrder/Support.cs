using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>How the reader's order judges one row, which is a link or the links of one story.</summary>
internal sealed record Support
{
    public float Score { get; init; }

    public int Sharers { get; init; }

    /// <summary>
    /// How many sharers it has who stand on their own. An account that floods counts for a part of one. The second
    /// degree counts for at most half the number of follows that it comes through.
    /// </summary>
    public float Voices { get; init; }

    /// <summary>Through how many different follows its second-degree shares come.</summary>
    public int ThroughFollows { get; init; }

    /// <summary>How many of its sharers count for less, because they share so many links.</summary>
    public int FloodingSharers { get; init; }

    public NotNews NotNews { get; init; }

    /// <summary>The account that shared it, if only one has.</summary>
    public AccountId? SoleSharer { get; init; }

    public long LatestTicks { get; init; }
}
