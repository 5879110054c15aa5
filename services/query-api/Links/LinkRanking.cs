using System.Buffers;
using Weir.QueryApi.Shares;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>One account's shares of one link, within a query.</summary>
internal sealed record LinkSharer(
    string Did, Profile? OwnProfile, long AccountId, Degree Degree, int SourceCount, int Score, long FirstTicks, long LastTicks);

/// <summary>
/// Ranks links by their distinct sharers. Each account's shares are read together, so a stamp is enough to count it once.
/// </summary>
internal sealed class LinkRanking(ShareTable table, LinkQuery query)
{
    private readonly List<CountedSharer> _sharers = query.SharersIn(table);

    /// <summary>The best <paramref name="count"/> links that are not in <paramref name="except"/>, and how many there are in all.</summary>
    public (long[] Links, int Total) Best(int count, IReadOnlySet<long> except)
    {
        var rented = ArrayPool<Tally>.Shared.Rent(table.LinkIds.Count);
        try
        {
            var tallies = rented.AsSpan(0, table.LinkIds.Count);
            tallies.Clear();
            Count(tallies);
            return Select(tallies, count, except);
        }
        finally
        {
            ArrayPool<Tally>.Shared.Return(rented);
        }
    }

    /// <summary>The sharers of each link that has any.</summary>
    public Dictionary<long, List<LinkSharer>> SharersOf(IEnumerable<long> links)
    {
        var wanted = new System.Collections.BitArray(table.LinkIds.Count);
        foreach (var slot in links.Select(table.SlotOf).OfType<int>())
        {
            wanted[slot] = true;
        }

        var since = query.Since.UtcTicks;
        Dictionary<long, List<LinkSharer>> found = [];
        foreach (var (account, degree, sources, score) in _sharers)
        {
            foreach (ref readonly var share in account.Shares.AsSpan())
            {
                if (share.Ticks < since)
                {
                    break;
                }

                if (!wanted[share.Link] || !query.Counts(share, table))
                {
                    continue;
                }

                var link = table.LinkIds[share.Link];
                var sharers = found.TryGetValue(link, out var known) ? known : found[link] = [];
                if (sharers is [.., var last] && last.AccountId == account.Id)
                {
                    sharers[^1] = last with { FirstTicks = share.Ticks };
                }
                else
                {
                    sharers.Add(new(account.Did, account.Private?.Profile, account.Id, degree, sources, score, share.Ticks, share.Ticks));
                }
            }
        }

        return found;
    }

    private void Count(Span<Tally> tallies)
    {
        var (since, stamp) = (query.Since.UtcTicks, 0);
        foreach (var sharer in _sharers)
        {
            stamp++;
            foreach (ref readonly var share in sharer.Account.Shares.AsSpan())
            {
                if (share.Ticks < since)
                {
                    break;
                }

                ref var tally = ref tallies[share.Link];
                if (query.Counts(share, table) && tally.Stamp != stamp)
                {
                    tally = new(stamp, tally.Sharers + 1, tally.Score + sharer.Score, Math.Max(tally.Latest, share.Ticks));
                }
            }
        }
    }

    private (long[] Links, int Total) Select(Span<Tally> tallies, int count, IReadOnlySet<long> except)
    {
        // The worst of the best so far is on top, ready to be pushed out. Most links are worse still, and never enter.
        PriorityQueue<long, Place> best = new();
        var (total, leastSharers, byScore) = (0, Math.Max(1, query.MinShares), query.Order != LinkOrder.Newest);
        for (var slot = 0; slot < tallies.Length; slot++)
        {
            var (tally, link) = (tallies[slot], table.LinkIds[slot]);
            if (tally.Sharers < leastSharers || query.Candidates?.Contains(link) == false || query.Excludes(link))
            {
                continue;
            }

            total++;
            var place = new Place(byScore ? tally.Score : 0, tally.Latest, link);
            if ((best.Count < count || (best.TryPeek(out _, out var worst) && place.CompareTo(worst) > 0)) && !except.Contains(link))
            {
                best.Enqueue(link, place);
                if (best.Count > count)
                {
                    best.Dequeue();
                }
            }
        }

        return ([.. best.UnorderedItems.OrderByDescending(entry => entry.Priority).Select(entry => entry.Element)], total);
    }

    private readonly record struct Tally(int Stamp, int Sharers, long Score, long Latest);

    private readonly record struct Place(long Score, long Latest, long Link) : IComparable<Place>
    {
        public int CompareTo(Place other) =>
            Score != other.Score ? Score.CompareTo(other.Score)
            : Latest != other.Latest ? Latest.CompareTo(other.Latest)
            : Link.CompareTo(other.Link);
    }
}
