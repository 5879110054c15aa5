namespace Weir.QueryApi.Ranking.Links;

/// <summary>The sharers of one link that a query counts: all of them in sums, and some of them by name.</summary>
internal sealed record LinkSharers
{
    public static LinkSharers None { get; } = new();

    public int Count { get; init; }

    public int FirstDegree { get; init; }

    public int SecondDegree { get; init; }

    /// <summary>The link's score, in the thousandths of <see cref="NetworkScore"/>.</summary>
    public long Score { get; init; }

    public DateTimeOffset? FirstSharedAt { get; init; }

    public DateTimeOffset? LastSharedAt { get; init; }

    /// <summary>The first degree comes first, and within a degree the latest sharer.</summary>
    public IReadOnlyList<LinkSharer> Named { get; init; } = [];
}
