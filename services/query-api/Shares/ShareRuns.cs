using System.Runtime.InteropServices;
using Weir.Contracts.Messages;

namespace Weir.QueryApi.Shares;

/// <summary>Where one account's shares lie, newest first. A run that was replaced is empty.</summary>
/// <param name="RepeatsLinks">Whether it has some link twice. Few do, and the others are counted without a check for it.</param>
internal readonly record struct ShareRun(long AccountId, int Start, int Count, bool RepeatsLinks)
{
    /// <summary>True unless the account is private or has a restriction. It spares a ranking the look at nearly every account.</summary>
    public bool IsPlain { get; init; }

    public ShareRun Of(IndexedAccount account) => this with { IsPlain = account is { Restrictions: Restrictions.None, OwnProfile: null } };
}

/// <summary>
/// Every share in one array, an account's together. A ranking reads the runs in the order in which they lie, which is four times as
/// fast as reading an array for each account, since the processor can fetch ahead.
/// </summary>
internal sealed class ShareRuns
{
    private readonly List<IndexedShare> _shares = [];
    private readonly List<ShareRun> _runs = [];
    private readonly Dictionary<long, int> _runByAccount = [];

    public int ShareCount { get; private set; }

    public ReadOnlySpan<ShareRun> Runs => CollectionsMarshal.AsSpan(_runs);

    public ReadOnlySpan<IndexedShare> Shares => CollectionsMarshal.AsSpan(_shares);

    public ReadOnlySpan<IndexedShare> SharesOf(ShareRun run) => Shares.Slice(run.Start, run.Count);

    /// <summary>The account's place in <see cref="Runs"/>, unless it has no shares.</summary>
    public bool TryFind(long accountId, out int run) => _runByAccount.TryGetValue(accountId, out run);

    public void Describe(long accountId, IndexedAccount account)
    {
        if (TryFind(accountId, out var run))
        {
            _runs[run] = _runs[run].Of(account);
        }
    }

    public void Replace(long accountId, IndexedAccount account, IndexedShare[] shares)
    {
        if (_runByAccount.Remove(accountId, out var old))
        {
            ShareCount -= _runs[old].Count;
            _runs[old] = default;
        }

        if (_shares.Count - ShareCount > ShareCount / 2)
        {
            CloseGaps();
        }

        if (shares.Length > 0)
        {
            var repeats = shares.DistinctBy(share => share.Link).Count() < shares.Length;
            shares.AsSpan().Sort((a, b) => b.Ticks.CompareTo(a.Ticks));
            _runByAccount[accountId] = _runs.Count;
            _runs.Add(new ShareRun(accountId, _shares.Count, shares.Length, repeats).Of(account));
            _shares.AddRange(shares);
            ShareCount += shares.Length;
        }
    }

    private void CloseGaps()
    {
        _runs.RemoveAll(run => run.Count == 0);
        var shares = CollectionsMarshal.AsSpan(_shares);
        for (var (index, start) = (0, 0); index < _runs.Count; index++)
        {
            var run = _runs[index];
            shares.Slice(run.Start, run.Count).CopyTo(shares[start..]);
            (_runs[index], _runByAccount[run.AccountId]) = (run with { Start = start }, index);
            start += run.Count;
        }

        CollectionsMarshal.SetCount(_shares, ShareCount);
    }
}
