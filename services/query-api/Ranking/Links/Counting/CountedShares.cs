using System.Runtime.CompilerServices;
using Weir.QueryApi.Ranking.ShareMemory;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>A counted share of a link that was looked for.</summary>
/// <param name="SharerIndex">A position in <see cref="CountedShares.Sharers"/>.</param>
/// <param name="ShareIndex">A position in <see cref="ShareRuns.Shares"/>.</param>
internal record struct ShareMatch(int SharerIndex, int ShareIndex, IndexedShare Share);

/// <summary>
/// The shares that a query counts. Their link slots are listed once, sharer by sharer, at four bytes each. Every
/// question about them is then a short loop over that list. One tally that answered all questions at once would not
/// fit the processor's cache, and takes three times as long to fill.
/// </summary>
internal sealed class CountedShares : IDisposable
{
    private readonly ShareTable _table;
    private readonly ShareFilter _filter;
    private readonly CountedSharers _sharers;
    private readonly PooledArray<int> _linkSlots;

    /// <summary>
    /// Where each sharer's part of <see cref="_linkSlots"/> starts, and then where the last part ends.
    /// </summary>
    private readonly PooledArray<int> _starts;

    public CountedShares(ShareTable table, LinkQuery query)
    {
        _table = table;
        _filter = new ShareFilter(table, query);
        _sharers = new CountedSharers(table, query);

        var sharers = _sharers.All;
        var runs = table.ByAccount.Runs;
        _linkSlots = PooledArray<int>.Uninitialized(_sharers.ShareCount);
        _starts = PooledArray<int>.Cleared(sharers.Length + 1);
        for (var index = 0; index < sharers.Length; index++)
        {
            var start = _starts[index];
            var written = _filter.WriteLinkSlots(runs[sharers[index].RunIndex], _linkSlots.Span[start..]);
            _starts[index + 1] = start + written;
        }

        Links = new QueryLinks(table, _linkSlots.Span[..Count]);
    }

    /// <summary>The slots that every method here takes and gives. A share's own slot is the table's.</summary>
    public QueryLinks Links { get; }

    /// <summary>How many shares the counted sharers have made since the start of the window.</summary>
    public int Count => _starts.Span[^1];

    public ReadOnlySpan<CountedSharer> Sharers => _sharers.All;

    /// <summary>Adds up, at each link's slot, the scores of its sharers.</summary>
    public void SumScores(Span<int> sums) => Sum(sums, countOnly: false);

    /// <summary>Adds up, at each link's slot, a weight for each of <see cref="Sharers"/> who shared it.</summary>
    public void Sum(ReadOnlySpan<float> weights, Span<float> sums)
    {
        for (var index = 0; index < weights.Length; index++)
        {
            var weight = weights[index];
            foreach (var slot in LinkSlotsOf(index))
            {
                sums[slot] += weight;
            }
        }

        sums[ShareTable.NoLink] = 0;
    }

    /// <summary>Counts, at each link's slot, its distinct sharers.</summary>
    public void CountSharers(Span<int> counts) => Sum(counts, countOnly: true);

    /// <summary>Writes, at the slot of each wanted link, the time of its latest share.</summary>
    public void FindLatest(ReadOnlySpan<bool> isWanted, Span<long> latestTicks)
    {
        using var buffer = PooledArray<ShareMatch>.Uninitialized(Count + 1);
        foreach (var match in FindShares(isWanted, buffer.Span))
        {
            var slot = Links.FromTable(match.Share.LinkSlot);
            latestTicks[slot] = Math.Max(latestTicks[slot], match.Share.Ticks);
        }
    }

    /// <summary>Adds the sharers of the link in each slot to the tally at the same position.</summary>
    public void TallySharers(int[] slots, SharerTally[] tallies)
    {
        using var isWanted = PooledArray<bool>.Cleared(Links.Count);
        foreach (var slot in slots)
        {
            isWanted[slot] = slot != ShareTable.NoLink;
        }

        using var buffer = PooledArray<ShareMatch>.Uninitialized(Count + 1);
        foreach (var match in FindShares(isWanted.Span, buffer.Span))
        {
            AddTo(tallies[slots.IndexOf(Links.FromTable(match.Share.LinkSlot))], match.SharerIndex, match.Share);
        }
    }

    /// <summary>Adds one sharer to the tally of a link, given their latest share of it.</summary>
    public void AddTo(SharerTally tally, int sharerIndex, IndexedShare latest)
    {
        var sharer = _sharers.All[sharerIndex];
        var run = _table.ByAccount.Runs[sharer.RunIndex];
        var firstTicks = run.RepeatsLinks ? FirstTicks(run, latest.LinkSlot) : latest.Ticks;
        tally.Add(run.AccountId, sharer, firstTicks, latest.Ticks);
    }

    public void Dispose()
    {
        _filter.Dispose();
        _sharers.Dispose();
        _linkSlots.Dispose();
        _starts.Dispose();
        Links.Dispose();
    }

    private void Sum(Span<int> sums, bool countOnly)
    {
        var sharers = _sharers.All;
        for (var index = 0; index < sharers.Length; index++)
        {
            var amount = countOnly ? 1 : sharers[index].Score;
            foreach (var slot in LinkSlotsOf(index))
            {
                sums[slot] += amount;
            }
        }

        sums[ShareTable.NoLink] = 0;
    }

    /// <summary>Finds the shares of the wanted links.</summary>
    /// <param name="buffer">Must have room for one more than <see cref="Count"/>.</param>
    public Span<ShareMatch> FindShares(ReadOnlySpan<bool> isWanted, Span<ShareMatch> buffer)
    {
        var sharers = _sharers.All;
        var runs = _table.ByAccount.Runs;

        // Every share is written to the buffer, and an unwanted one is overwritten by the next. No branch then depends
        // on what is read, so the processor can have many reads from memory under way at once.
        var count = 0;
        for (var index = 0; index < sharers.Length; index++)
        {
            var shareIndex = runs[sharers[index].RunIndex].Start;
            foreach (var slot in LinkSlotsOf(index))
            {
                ref var match = ref buffer[count];
                match.SharerIndex = index;
                match.ShareIndex = shareIndex++;
                count += isWanted[slot] ? 1 : 0;
            }
        }

        var shares = _table.ByAccount.Shares;
        foreach (ref var match in buffer[..count])
        {
            match.Share = shares[match.ShareIndex];
        }

        return buffer[..count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> LinkSlotsOf(int sharerIndex) => _linkSlots.Span[_starts[sharerIndex].._starts[sharerIndex + 1]];

    /// <summary>Returns the time of the account's earliest counted share of a link.</summary>
    private long FirstTicks(ShareRun run, int linkSlot)
    {
        var first = long.MaxValue;
        foreach (var share in _table.ByAccount.SharesOf(run))
        {
            if (share.LinkSlot == linkSlot && _filter.Counts(share))
            {
                first = Math.Min(first, share.Ticks);
            }
        }

        return first;
    }
}
