using System.Buffers;
using System.Collections;
using System.Runtime.InteropServices;
using Weir.QueryApi.Shares;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>
/// Ranks links by their distinct sharers. Its loops run for each of a million shares, and its arrays are rented, since ones this large
/// would set off a full collection in most queries.
/// </summary>
internal sealed class LinkRanking : IDisposable
{
    private readonly ShareTable _table;
    private readonly LinkQuery _query;
    private readonly ShareFilter _filter;
    private readonly CountedSharer[] _rentedSharers;
    private readonly int _sharerCount;

    public LinkRanking(ShareTable table, LinkQuery query)
    {
        (_table, _query, _filter) = (table, query, new(query, table));
        _rentedSharers = ArrayPool<CountedSharer>.Shared.Rent(table.Accounts.Count);
        _sharerCount = query.FindSharers(table, _rentedSharers);
    }

    private Span<CountedSharer> Sharers => _rentedSharers.AsSpan(0, _sharerCount);

    /// <summary>The best <paramref name="count"/> links that are not in <paramref name="except"/>, and how many there are in all.</summary>
    public (long[] Links, int Total) Best(int count, IReadOnlySet<long> except)
    {
        var rented = ArrayPool<Tally>.Shared.Rent(_table.LinkIds.Count);
        try
        {
            var tallies = rented.AsSpan(0, _table.LinkIds.Count);
            tallies.Clear();
            Count(tallies);
            foreach (var slot in _query.ExcludedLinks.Select(_table.SlotOf).OfType<int>())
            {
                tallies[slot] = default;
            }

            return Select(tallies, count, except);
        }
        finally
        {
            ArrayPool<Tally>.Shared.Return(rented);
        }
    }

    /// <summary>The sharers of each link, in the order given.</summary>
    public LinkSharers[] SharersOf(long[] links, int maxNamed)
    {
        var found = Array.ConvertAll(links, _ => new LinkSharers(maxNamed));
        var wanted = new BitArray(_table.LinkIds.Count);
        var slots = Array.ConvertAll(links, link => _table.SlotOf(link) ?? -1);
        foreach (var slot in slots.Where(slot => slot >= 0))
        {
            wanted[slot] = true;
        }

        var (filter, since) = (_filter, _query.Since.UtcTicks);
        foreach (ref readonly var sharer in Sharers)
        {
            foreach (ref readonly var share in sharer.Shares.AsSpan())
            {
                if (share.Ticks < since)
                {
                    break;
                }

                if (wanted[share.Link] && filter.Counts(share))
                {
                    found[slots.IndexOf(share.Link)].Add(sharer, share.Ticks);
                }
            }
        }

        return found;
    }

    public void Dispose()
    {
        _filter.Dispose();
        Sharers.Clear();
        ArrayPool<CountedSharer>.Shared.Return(_rentedSharers);
    }

    private void Count(Span<Tally> tallies)
    {
        var (filter, since) = (_filter, _query.Since.UtcTicks);
        HashSet<int> counted = [];
        foreach (ref readonly var sharer in Sharers)
        {
            counted.Clear();
            foreach (ref readonly var share in sharer.Shares.AsSpan())
            {
                if (share.Ticks < since)
                {
                    break;
                }

                if (filter.Counts(share) && (!sharer.RepeatsLinks || counted.Add(share.Link)))
                {
                    // The greater of two times, without a branch that the processor would guess wrong after waiting for memory.
                    ref var tally = ref tallies[share.Link];
                    var later = share.Ticks - tally.Latest;
                    tally = new(tally.Sharers + 1, tally.Score + sharer.Score, share.Ticks - (later & (later >> 63)));
                }
            }
        }
    }

    private (long[] Links, int Total) Select(Span<Tally> tallies, int count, IReadOnlySet<long> except)
    {
        // The worst of the best so far is on top, ready to be pushed out. Most links are worse still, and never enter.
        PriorityQueue<long, Place> best = new();
        var (total, leastSharers, byScore) = (0, Math.Max(1, _query.MinShares), _query.Order != LinkOrder.Newest);
        var (candidates, worst) = (_query.Candidates, new Place(long.MinValue, 0, 0));
        var links = CollectionsMarshal.AsSpan(_table.LinkIds);
        for (var slot = 0; slot < tallies.Length; slot++)
        {
            ref readonly var tally = ref tallies[slot];
            if (tally.Sharers < leastSharers || candidates?.Contains(links[slot]) == false)
            {
                continue;
            }

            total++;
            var place = new Place(byScore ? tally.Score : 0, tally.Latest, links[slot]);
            if (place.Score >= worst.Score && place.CompareTo(worst) > 0 && !except.Contains(place.Link))
            {
                best.Enqueue(place.Link, place);
                if (best.Count > count)
                {
                    best.TryDequeue(out _, out worst);
                }
            }
        }

        return ([.. best.UnorderedItems.OrderByDescending(entry => entry.Priority).Select(entry => entry.Element)], total);
    }

    private readonly record struct Tally(int Sharers, int Score, long Latest);

    private readonly record struct Place(long Score, long Latest, long Link) : IComparable<Place>
    {
        public int CompareTo(Place other) =>
            Score != other.Score ? Score.CompareTo(other.Score)
            : Latest != other.Latest ? Latest.CompareTo(other.Latest)
            : Link.CompareTo(other.Link);
    }
}
