using System.Diagnostics.Metrics;
using Weir.QueryApi.Ranking.Links.Counting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Runs a ranking on the shares in memory, to find the next links of an ordering and their sharers.</summary>
internal sealed class LinkRanker(ShareIndex index, IMeterFactory meters)
{
    /// <summary>How many links are given their places at a time.</summary>
    public const int LinksPerExtension = 500;

    private const int NamedSharers = 50;

    private readonly Counter<long> _rankings = meters.Create(Telemetry.Name)
        .CreateCounter<long>("weir.links.rankings", description: "Passes over the shares in memory to rank links.");

    /// <summary>
    /// Counts the sharers of the next links. If the ordering has run out, it is first extended with the best links
    /// that it does not have yet, so that none repeats and none is skipped.
    /// </summary>
    public Task<RankedLinks> RankAsync(
        LinkQuery query, LinkOrdering ordering, int count, CancellationToken cancellation)
    {
        _rankings.Add(1, new KeyValuePair<string, object?>("scope", query.Scope.ToString()));
        return index.ReadAsync(
            table =>
            {
                using var ranking = ILinkRanking.For(table, query);
                var extended = ordering.Next < ordering.Links.Length ? ordering : Extend(ordering, ranking);
                var sharers = ranking.SharersOf(extended.Upcoming(count), NamedSharers);
                return new RankedLinks(extended, sharers, ranking.ShareCount);
            },
            cancellation);
    }

    private static LinkOrdering Extend(LinkOrdering ordering, ILinkRanking ranking)
    {
        var (more, total, isLast) = ranking.Best(LinksPerExtension, except: ordering.Links);
        LinkId[] links = [.. ordering.Links, .. more];
        return ordering with { Links = links, Total = isLast ? links.Length : Math.Max(total, links.Length) };
    }
}
