using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>Keeps one creator or one site from filling a page of recommendations.</summary>
internal static class Diversity
{
    /// <summary>The caps apply within each stretch of this many items.</summary>
    public const int Window = 20;

    /// <summary>
    /// Reorders a ranking so that each window keeps to the caps. An item that is over a cap moves to a later window
    /// and is not dropped, so a viewer who follows one creator still sees all of their items. A cap of 0 means none.
    /// </summary>
    public static List<T> Spread<T>(
        List<T> ranked, Func<T, AccountId?> creatorOf, Func<T, string?> domainOf, int maxPerCreator, int maxPerDomain)
    {
        if (maxPerCreator == 0 && maxPerDomain == 0)
        {
            return ranked;
        }

        var spread = new List<T>(ranked.Count);
        var waiting = new LinkedList<T>(ranked);
        while (waiting.Count > 0)
        {
            var creators = new Quota(maxPerCreator);
            var domains = new Quota(maxPerDomain);
            var windowEnd = spread.Count + Window;

            var node = waiting.First;
            while (node is not null && spread.Count < windowEnd)
            {
                var next = node.Next;
                object? creator = creatorOf(node.Value);
                var domain = domainOf(node.Value);
                if (creators.HasRoomFor(creator) && domains.HasRoomFor(domain))
                {
                    creators.Add(creator);
                    domains.Add(domain);
                    spread.Add(node.Value);
                    waiting.Remove(node);
                }

                node = next;
            }
        }

        return spread;
    }

    /// <summary>
    /// Counts the items of each creator or domain in one window. Items that have none are not limited.
    /// </summary>
    private sealed class Quota(int cap)
    {
        private readonly Dictionary<object, int> _taken = [];

        public bool HasRoomFor(object? key) => cap == 0 || key is null || _taken.GetValueOrDefault(key) < cap;

        public void Add(object? key)
        {
            if (key is not null)
            {
                _taken[key] = _taken.GetValueOrDefault(key) + 1;
            }
        }
    }
}
