namespace Weir.QueryApi.Recommendations;

internal static class Diversity
{
    public const int Window = 20;

    /// <summary>
    /// Reorders a ranking so that each run of up to 20 keeps to the caps. What is over a cap moves to the next run and is not dropped,
    /// so a viewer who follows one creator still sees all of their items.
    /// </summary>
    /// <param name="creatorOf">0 for an item that has none.</param>
    /// <param name="domainOf">Empty for an item that has none.</param>
    public static List<T> Spread<T>(List<T> ranked, Func<T, long> creatorOf, Func<T, string> domainOf, int maxPerCreator, int maxPerDomain)
    {
        if (maxPerCreator == 0 && maxPerDomain == 0)
        {
            return ranked;
        }

        var (spread, waiting) = (new List<T>(ranked.Count), new LinkedList<T>(ranked));
        while (waiting.Count > 0)
        {
            var (creators, domains, end) = (new Dictionary<long, int>(), new Dictionary<string, int>(), spread.Count + Window);
            for (LinkedListNode<T>? node = waiting.First, next; node is not null && spread.Count < end; node = next)
            {
                next = node.Next;
                var (creator, domain) = (creatorOf(node.Value), domainOf(node.Value));
                if ((creator == 0 || HasRoom(creators, creator, maxPerCreator)) && (domain == "" || HasRoom(domains, domain, maxPerDomain)))
                {
                    creators[creator] = creators.GetValueOrDefault(creator) + 1;
                    domains[domain] = domains.GetValueOrDefault(domain) + 1;
                    spread.Add(node.Value);
                    waiting.Remove(node);
                }
            }
        }

        return spread;
    }

    private static bool HasRoom<TKey>(Dictionary<TKey, int> taken, TKey key, int cap)
        where TKey : notnull =>
        cap == 0 || taken.GetValueOrDefault(key) < cap;
}
