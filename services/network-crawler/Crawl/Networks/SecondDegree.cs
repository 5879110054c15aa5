using System.Runtime.InteropServices;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>The accounts that enough of a member's follows follow.</summary>
/// <param name="SourceCounts">How many of the member's follows follow each account, by its id's value.</param>
/// <param name="CutByCap">How many more had enough sources.</param>
internal sealed record SecondDegree(Dictionary<long, int> SourceCounts, int CutByCap)
{
    /// <param name="lists">Whom each first-degree account follows, without repeats.</param>
    /// <param name="excluded">The member, their first degree, and those they block.</param>
    /// <param name="cap">How many to keep: those with the most sources, and then those with the lowest ids.</param>
    public static SecondDegree From(IEnumerable<long[]> lists, IEnumerable<long> excluded, int minSources, int cap)
    {
        Dictionary<long, int> sources = [];
        foreach (var list in lists)
        {
            foreach (var account in list)
            {
                ref var count = ref CollectionsMarshal.GetValueRefOrAddDefault(sources, account, out _);
                count++;
            }
        }

        foreach (var account in excluded)
        {
            sources.Remove(account);
        }

        var qualified = sources.Where(entry => entry.Value >= minSources).ToList();
        var kept = qualified.Count <= cap
            ? qualified
            : qualified.OrderByDescending(entry => entry.Value).ThenBy(entry => entry.Key).Take(cap);
        return new SecondDegree(kept.ToDictionary(), Math.Max(0, qualified.Count - cap));
    }
}
