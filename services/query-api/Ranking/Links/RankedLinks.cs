namespace Weir.QueryApi.Ranking.Links;

/// <summary>The next links of an ordering, with their sharers as of now.</summary>
/// <param name="Sharers">The sharers of each link from the ordering's next position on.</param>
/// <param name="ShareCount">How many shares the ranking went over, which tells how costly it was.</param>
internal sealed record RankedLinks(LinkOrdering Ordering, LinkSharers[] Sharers, int ShareCount);
