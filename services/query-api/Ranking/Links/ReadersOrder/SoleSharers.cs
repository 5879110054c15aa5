using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>The rule that no 20 links in a row have more than two whose only sharer is the same account.</summary>
internal static class SoleSharers
{
    private const int PageLength = 20;
    private const int MaxPerPage = 2;

    /// <summary>Tells whether a link may follow the links that have been placed.</summary>
    /// <param name="placed">The only sharer of each of those links, or null for one that has several.</param>
    public static bool MayFollow(AccountId? soleSharer, List<AccountId?> placed)
    {
        var count = 0;
        for (var index = Math.Max(0, placed.Count - PageLength + 1); index < placed.Count; index++)
        {
            count += placed[index] == soleSharer ? 1 : 0;
        }

        return soleSharer is null || count < MaxPerPage;
    }

    /// <summary>
    /// Returns the items in their order, with each that would break the rule moved down until it does not. The result
    /// ends where every remaining item would break it.
    /// </summary>
    public static List<T> Spread<T>(IEnumerable<T> items, Func<T, AccountId?> soleSharerOf)
    {
        var waiting = new LinkedList<T>(items);
        List<T> spread = [];
        List<AccountId?> placed = [];
        for (var node = waiting.First; node is not null;)
        {
            if (!MayFollow(soleSharerOf(node.Value), placed))
            {
                node = node.Next;
                continue;
            }

            spread.Add(node.Value);
            placed.Add(soleSharerOf(node.Value));
            waiting.Remove(node);
            node = waiting.First;
        }

        return spread;
    }
}
