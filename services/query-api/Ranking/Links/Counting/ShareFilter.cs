using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>
/// The second step of a ranking: decides which shares of a counted sharer count, by their time and their traits. This
/// is the inner loop, so it asks the audience's fast forms, and asks once for each distinct set of traits.
/// </summary>
internal sealed class ShareFilter(ShareTable table, LinkQuery query) : IDisposable
{
    private readonly long _sinceTicks = query.Since.UtcTicks;
    private readonly long _untilTicks = query.Until.UtcTicks;
    private readonly Restrictions _excludedRestrictions = query.Audience.Policy.ExcludedRestrictions;
    private readonly PooledArray<Verdict> _verdictByTraits = PooledArray<Verdict>.Cleared(table.Traits.Count);
    private readonly HashSet<int> _seenLinks = [];

    private enum Verdict : byte
    {
        Unknown,
        Counts,
        LeftOut,
    }

    public bool Counts(IndexedShare share) =>
        share.Ticks >= _sinceTicks && share.Ticks <= _untilTicks && TraitsCount(share.TraitsSlot);

    /// <summary>
    /// Writes a link slot for each of a run's shares since the start of the window, and returns how many it wrote. A
    /// share that does not count, or that repeats a later share of the same link, gets <see cref="ShareTable.NoLink"/>.
    /// </summary>
    public int WriteLinkSlots(ShareRun run, Span<int> slots)
    {
        var shares = table.ByAccount.SharesOf(run);
        var count = WriteWhileKnownToCount(shares, slots, start: 0);
        while (count < shares.Length && shares[count].Ticks >= _sinceTicks)
        {
            slots[count] = Counts(shares[count]) ? shares[count].LinkSlot : ShareTable.NoLink;
            count = WriteWhileKnownToCount(shares, slots, start: count + 1);
        }

        if (run.RepeatsLinks)
        {
            BlankRepeats(slots[..count]);
        }

        return count;
    }

    public void Dispose() => _verdictByTraits.Dispose();

    /// <summary>
    /// Handles the common case, and returns the position at which it had to stop. It calls no other method, so its
    /// variables stay in registers.
    /// </summary>
    private int WriteWhileKnownToCount(ReadOnlySpan<IndexedShare> shares, Span<int> slots, int start)
    {
        var since = _sinceTicks;
        var until = _untilTicks;
        var verdicts = _verdictByTraits.Span;

        var index = start;
        for (; index < shares.Length; index++)
        {
            var share = shares[index];
            if (share.Ticks < since || share.Ticks > until || verdicts[share.TraitsSlot] != Verdict.Counts)
            {
                break;
            }

            slots[index] = share.LinkSlot;
        }

        return index;
    }

    private void BlankRepeats(Span<int> slots)
    {
        _seenLinks.Clear();
        for (var index = 0; index < slots.Length; index++)
        {
            if (!_seenLinks.Add(slots[index]))
            {
                slots[index] = ShareTable.NoLink;
            }
        }
    }

    private bool TraitsCount(int traitsSlot)
    {
        if (_verdictByTraits[traitsSlot] == Verdict.Unknown)
        {
            var traits = table.Traits[traitsSlot];
            _verdictByTraits[traitsSlot] = IsRequested(traits) && IsAllowed(traits) ? Verdict.Counts : Verdict.LeftOut;
        }

        return _verdictByTraits[traitsSlot] == Verdict.Counts;
    }

    private bool IsRequested(ShareTraits traits) =>
        !(query.ExcludeReposts && traits.IsRepost)
        && (query.Language is null || LanguageTags.Include(traits.Languages, query.Language));

    private bool IsAllowed(ShareTraits traits) =>
        (traits.Restrictions & _excludedRestrictions) == Restrictions.None
        && IsAllowed(traits.Via)
        && IsAllowed(traits.ViaSecond);

    private bool IsAllowed(AccountId? account) =>
        account is not { } id || query.Audience.AllowsAccount(table.FactsOf(id));
}
