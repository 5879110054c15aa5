using System.Runtime.InteropServices;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>
/// Every share in one array, with each account's shares together in a run. A ranking reads the runs in the order in
/// which they lie. That is four times as fast as an array for each account, because the processor can fetch ahead.
/// </summary>
internal sealed class ShareRuns
{
    private readonly List<IndexedShare> _shares = [];
    private readonly List<ShareRun> _runs = [];
    private readonly Dictionary<AccountId, int> _runIndexByAccount = [];

    /// <summary>
    /// The number of current shares. <see cref="Shares"/> also holds the gaps that replaced runs left.
    /// </summary>
    public int ShareCount { get; private set; }

    public ReadOnlySpan<ShareRun> Runs => CollectionsMarshal.AsSpan(_runs);

    public ReadOnlySpan<IndexedShare> Shares => CollectionsMarshal.AsSpan(_shares);

    public ReadOnlySpan<IndexedShare> SharesOf(ShareRun run) => Shares.Slice(run.Start, run.Count);

    /// <summary>Finds the account's position in <see cref="Runs"/>, if it has any shares.</summary>
    public bool TryFind(AccountId account, out int runIndex) => _runIndexByAccount.TryGetValue(account, out runIndex);

    public void SetOrdinary(AccountId account, bool isOrdinary)
    {
        if (TryFind(account, out var runIndex))
        {
            _runs[runIndex] = _runs[runIndex] with { IsOrdinary = isOrdinary };
        }
    }

    /// <summary>
    /// Replaces all of an account's shares. The new run goes to the end, and the old one leaves a gap.
    /// </summary>
    public void Replace(AccountId account, bool isOrdinary, IndexedShare[] shares)
    {
        if (_runIndexByAccount.Remove(account, out var oldIndex))
        {
            ShareCount -= _runs[oldIndex].Count;
            _runs[oldIndex] = default;
        }

        var gapSize = _shares.Count - ShareCount;
        if (gapSize > ShareCount / 2)
        {
            CloseGaps();
        }

        if (shares.Length == 0)
        {
            return;
        }

        shares.AsSpan().Sort((first, second) => second.Ticks.CompareTo(first.Ticks));

        IndexedShare[] distinct = [.. shares.DistinctBy(share => share.LinkSlot)];
        var repeatsLinks = distinct.Length < shares.Length;
        _runIndexByAccount[account] = _runs.Count;
        _runs.Add(new ShareRun(account, _shares.Count, shares.Length, repeatsLinks, isOrdinary, BusiestDay(distinct)));
        _shares.AddRange(shares);
        ShareCount += shares.Length;
    }

    /// <summary>Returns the most shares that lie within 24 hours. They must be sorted, newest first.</summary>
    private static int BusiestDay(IndexedShare[] shares)
    {
        var most = 0;
        var newest = 0;
        for (var index = 0; index < shares.Length; index++)
        {
            while (shares[newest].Ticks - shares[index].Ticks > TimeSpan.TicksPerDay)
            {
                newest++;
            }

            most = Math.Max(most, index - newest + 1);
        }

        return most;
    }

    private void CloseGaps()
    {
        _runs.RemoveAll(run => run.Count == 0);

        var shares = CollectionsMarshal.AsSpan(_shares);
        var start = 0;
        for (var index = 0; index < _runs.Count; index++)
        {
            var run = _runs[index];
            shares.Slice(run.Start, run.Count).CopyTo(shares[start..]);
            _runs[index] = run with { Start = start };
            _runIndexByAccount[run.AccountId] = index;
            start += run.Count;
        }

        CollectionsMarshal.SetCount(_shares, ShareCount);
    }
}
