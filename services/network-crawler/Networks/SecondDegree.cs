using System.Runtime.InteropServices;

namespace Weir.NetworkCrawler.Networks;

/// <summary>The accounts that enough of a member's follows follow.</summary>
/// <param name="SourceCounts">By account.</param>
/// <param name="CutByCap">How many more had enough sources.</param>
internal sealed record SecondDegree(Dictionary<long, int> SourceCounts, int CutByCap)
{
    /// <param name="lists">Whom each first-degree account follows, without repeats.</param>
    /// <param name="excluded">The member, their first degree, and those they block.</param>
    /// <param name="cap">Keeps those with the most sources. Ties fall by id, so that the same lists always give the same network.</param>
    public static SecondDegree From(IEnumerable<long[]> lists, IEnumerable<long> excluded, int minSources, int cap)
    {
        Dictionary<long, int> sources = [];
        foreach (var list in lists)
        {
            foreach (var account in list)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(sources, account, out _)++;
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
        return new(kept.ToDictionary(), Math.Max(0, qualified.Count - cap));
    }
}
