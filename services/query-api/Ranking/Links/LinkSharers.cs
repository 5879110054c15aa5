using Weir.QueryApi.Ranking.Links.ReadersOrder;
using Weir.Shared.Ids;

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

    /// <summary>How the reader's order judges the link. The other orders leave this null.</summary>
    public Support? Support { get; init; }

    /// <summary>The links on other sites that are the same story, and whose sharers are counted here too.</summary>
    public IReadOnlyList<LinkId> AlsoAt { get; init; } = [];

    /// <summary>The first degree comes first, and within a degree the latest sharer.</summary>
    public IReadOnlyList<LinkSharer> Named { get; init; } = [];
}
