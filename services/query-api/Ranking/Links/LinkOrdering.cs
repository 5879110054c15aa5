using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>The order that a reader is paging through, and how far they have got.</summary>
/// <param name="Links">The links that have been given their places. It grows when the reader comes to its end.</param>
/// <param name="Next">The position in <paramref name="Links"/> of the next link to show.</param>
/// <param name="Total">How many links the whole ranking holds.</param>
internal sealed record LinkOrdering(LinkId[] Links, int Next, int Total)
{
    /// <summary>The state before anything has been ranked.</summary>
    public static LinkOrdering Start { get; } = new([], Next: 0, Total: int.MaxValue);

    public bool HasMore => Next < Links.Length || Links.Length < Total;

    /// <summary>Returns up to <paramref name="count"/> links from <see cref="Next"/> on.</summary>
    public LinkId[] Upcoming(int count) => Links[Next..Math.Min(Links.Length, Next + count)];
}
