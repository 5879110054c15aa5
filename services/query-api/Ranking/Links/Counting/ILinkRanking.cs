using Weir.QueryApi.Ranking.Links.ReadersOrder;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>The next links of a ranking.</summary>
/// <param name="Total">How many links rank in all.</param>
/// <param name="IsLast">Whether no links come after these.</param>
internal sealed record NextLinks(LinkId[] Links, int Total, bool IsLast);

/// <summary>
/// One query's ranking over the shares in memory. It must be disposed of before the <see cref="ShareIndex"/> is left.
/// </summary>
internal interface ILinkRanking : IDisposable
{
    /// <summary>How many shares the ranking goes over.</summary>
    int ShareCount { get; }

    static ILinkRanking For(ShareTable table, LinkQuery query) =>
        query.IsForReaders ? new ReadersRanking(table, query) : new LinkRanking(table, query);

    /// <summary>
    /// Returns up to <paramref name="count"/> of the best links that are not in <paramref name="except"/>.
    /// </summary>
    NextLinks Best(int count, IReadOnlyCollection<LinkId> except);

    /// <summary>Returns the sharers of each link, in the order given.</summary>
    LinkSharers[] SharersOf(LinkId[] links, int maxNamed);
}
