using Weir.QueryApi.Ranking.Links.Counting;
using Weir.QueryApi.Ranking.ShareMemory;

namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>The counted shares of some rows, sorted by row, with one entry for each sharer of a row.</summary>
internal sealed class RowShares : IDisposable
{
    private readonly PooledArray<RowShare> _shares;
    private readonly int[] _starts;
    private readonly int[] _ends;

    /// <param name="rows">The link slots of each row.</param>
    public RowShares(ShareTable table, CountedShares counted, IReadOnlyList<int[]> rows)
    {
        using var isWanted = PooledArray<bool>.Cleared(counted.Links.Count);
        using var rowBySlot = PooledArray<int>.Uninitialized(counted.Links.Count);
        foreach (var (row, slots) in rows.Index())
        {
            foreach (var slot in slots)
            {
                isWanted[slot] = slot != ShareTable.NoLink;
                rowBySlot[slot] = row;
            }
        }

        using var buffer = PooledArray<ShareMatch>.Uninitialized(counted.Count + 1);
        var matches = counted.FindShares(isWanted.Span, buffer.Span);

        // This is a counting sort. The matches come sharer by sharer, and keep that order within a row.
        _starts = new int[rows.Count + 1];
        foreach (ref var match in matches)
        {
            _starts[rowBySlot[counted.Links.FromTable(match.Share.LinkSlot)] + 1]++;
        }

        for (var row = 0; row < rows.Count; row++)
        {
            _starts[row + 1] += _starts[row];
        }

        _ends = [.. _starts];
        _shares = PooledArray<RowShare>.Uninitialized(matches.Length);
        Fill(table, counted, matches, rowBySlot.Span);
    }

    public ReadOnlySpan<RowShare> Of(int row) => _shares.Span[_starts[row].._ends[row]];

    public void Dispose() => _shares.Dispose();

    private void Fill(ShareTable table, CountedShares counted, Span<ShareMatch> matches, ReadOnlySpan<int> rowBySlot)
    {
        var sharers = counted.Sharers;
        var runs = table.ByAccount.Runs;
        foreach (ref var match in matches)
        {
            var share = match.Share;
            var row = rowBySlot[counted.Links.FromTable(share.LinkSlot)];

            // An account that shared a story on two sites counts once, by its latest share.
            if (_ends[row] > _starts[row] && _shares[_ends[row] - 1].SharerIndex == match.SharerIndex)
            {
                continue;
            }

            var run = runs[sharers[match.SharerIndex].RunIndex];
            var isHabit = run.RepeatsLinks && NotNewsRule.IsHabit(table.ByAccount.SharesOf(run), share);
            var volume = ReaderScore.ForVolume(run.LinksPerDay);
            _shares[_ends[row]++] = new RowShare(match.SharerIndex, volume, share, isHabit);
        }
    }
}
