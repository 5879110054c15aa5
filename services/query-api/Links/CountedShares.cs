using System.Runtime.CompilerServices;
using Weir.QueryApi.Shares;

namespace Weir.QueryApi.Links;

/// <summary>
/// The shares that a query counts. Their links are listed once, four bytes each, and each question is then a short loop over that list.
/// A tally that answered all at once would not stay in the processor's cache, and takes three times as long to fill.
/// </summary>
internal sealed class CountedShares : IDisposable
{
    private readonly ShareTable _table;
    private readonly ShareFilter _filter;
    private readonly CountedSharers _sharers;
    private readonly Rented<int> _links;

    /// <summary>Where each sharer's links start, and then where the last one's end.</summary>
    private readonly Rented<int> _starts;

    public CountedShares(ShareTable table, LinkQuery query)
    {
        (_table, _filter, _sharers) = (table, new(table, query), new(table, query));
        var sharers = _sharers.All;
        var runs = table.ByAccount.Runs;
        (_links, _starts) = (Rented<int>.Unset(_sharers.ShareCount), Rented<int>.Empty(sharers.Length + 1));
        for (var index = 0; index < sharers.Length; index++)
        {
            _starts[index + 1] = _starts[index] + _filter.WriteLinks(runs[sharers[index].Run], _links.Span[_starts[index]..]);
        }
    }

    /// <summary>The counted sharers' shares since the window's start.</summary>
    public int Count => _starts.Span[^1];

    /// <summary>Adds up each link's distinct sharers, or their scores.</summary>
    public void Sum(Span<int> sums, bool byScore)
    {
        var sharers = _sharers.All;
        for (var index = 0; index < sharers.Length; index++)
        {
            var amount = byScore ? sharers[index].Score : 1;
            foreach (var link in LinksOf(index))
            {
                sums[link] += amount;
            }
        }

        sums[ShareTable.NoLink] = 0;
    }

    /// <summary>Finds the time of each wanted link's latest share.</summary>
    public void FindLatest(ReadOnlySpan<bool> wanted, Span<long> ticks)
    {
        using var rented = Rented<Hit>.Unset(Count + 1);
        foreach (var (_, _, share) in Find(wanted, rented.Span))
        {
            ticks[share.Link] = Math.Max(ticks[share.Link], share.Ticks);
        }
    }

    /// <summary>Adds the sharers of the link in each of <paramref name="slots"/> to its entry of <paramref name="found"/>.</summary>
    public void Gather(int[] slots, LinkSharers[] found)
    {
        using var wanted = Rented<bool>.Empty(_table.LinkIds.Count);
        using var rented = Rented<Hit>.Unset(Count + 1);
        Array.ForEach(slots, slot => wanted[slot] = slot != ShareTable.NoLink);
        var sharers = _sharers.All;
        var runs = _table.ByAccount.Runs;
        foreach (var (index, _, last) in Find(wanted.Span, rented.Span))
        {
            var run = runs[sharers[index].Run];
            var firstTicks = run.RepeatsLinks ? FirstTicks(run, last.Link) : last.Ticks;
            found[slots.IndexOf(last.Link)].Add(run.AccountId, sharers[index], firstTicks, last.Ticks);
        }
    }

    public void Dispose()
    {
        _filter.Dispose();
        _sharers.Dispose();
        _links.Dispose();
        _starts.Dispose();
    }

    /// <summary>The wanted links' shares. No branch depends on what is read, so the processor has many reads under way at once.</summary>
    private Span<Hit> Find(ReadOnlySpan<bool> wanted, Span<Hit> hits)
    {
        var sharers = _sharers.All;
        var runs = _table.ByAccount.Runs;
        var count = 0;
        for (var index = 0; index < sharers.Length; index++)
        {
            var place = runs[sharers[index].Run].Start;
            foreach (var link in LinksOf(index))
            {
                ref var hit = ref hits[count];
                (hit.Sharer, hit.Place) = (index, place++);
                count += wanted[link] ? 1 : 0;
            }
        }

        var shares = _table.ByAccount.Shares;
        foreach (ref var hit in hits[..count])
        {
            hit.Share = shares[hit.Place];
        }

        return hits[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<int> LinksOf(int sharer) => _links.Span[_starts[sharer].._starts[sharer + 1]];

    private long FirstTicks(ShareRun run, int link)
    {
        var first = long.MaxValue;
        foreach (var share in _table.ByAccount.SharesOf(run))
        {
            first = share.Link == link && _filter.Counts(share) ? share.Ticks : first;
        }

        return first;
    }

    private record struct Hit(int Sharer, int Place, IndexedShare Share);
}
