using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;

namespace Weir.QueryApi.Links;

/// <summary>Whether a counted sharer's share counts. Equal traits are judged once.</summary>
internal sealed class ShareFilter(ShareTable table, LinkQuery query) : IDisposable
{
    private readonly (long Since, long Until) _window = (query.Since.UtcTicks, query.Until.UtcTicks);
    private readonly Rented<Verdict> _verdicts = Rented<Verdict>.Empty(table.Traits.Count);
    private readonly HashSet<int> _seen = [];

    private enum Verdict : byte
    {
        None,
        Counts,
        LeftOut,
    }

    public bool Counts(IndexedShare share) => share.Ticks >= _window.Since && share.Ticks <= _window.Until && Admits(share.Traits);

    /// <summary>
    /// Writes a link for each of a run's shares down to the window's start, and returns how many. A share that does not count, or that
    /// repeats a later one, gets <see cref="ShareTable.NoLink"/>.
    /// </summary>
    public int WriteLinks(ShareRun run, Span<int> links)
    {
        var shares = table.ByAccount.SharesOf(run);
        var count = WriteJudged(shares, links, 0);
        while (count < shares.Length && shares[count].Ticks >= _window.Since)
        {
            links[count] = Counts(shares[count]) ? shares[count].Link : ShareTable.NoLink;
            count = WriteJudged(shares, links, count + 1);
        }

        if (run.RepeatsLinks)
        {
            _seen.Clear();
            foreach (ref var link in links[..count])
            {
                link = _seen.Add(link) ? link : ShareTable.NoLink;
            }
        }

        return count;
    }

    public void Dispose() => _verdicts.Dispose();

    /// <summary>Goes on for as long as shares are known to count. It calls nothing, so its variables stay in registers.</summary>
    private int WriteJudged(ReadOnlySpan<IndexedShare> shares, Span<int> links, int at)
    {
        var (since, until) = _window;
        var verdicts = _verdicts.Span;
        for (; at < shares.Length && shares[at] is var (ticks, link, traits); at++)
        {
            if (ticks < since || ticks > until || verdicts[traits] != Verdict.Counts)
            {
                break;
            }

            links[at] = link;
        }

        return at;
    }

    private bool Admits(int slot)
    {
        if (_verdicts[slot] == Verdict.None)
        {
            var traits = table.Traits[slot];
            var counts = (traits.Restrictions & query.Audience.Unwanted) == 0
                && !(query.ExcludeReposts && traits.IsRepost)
                && query.Admits(traits.Via, table)
                && query.Admits(traits.ViaSecond, table)
                && (query.Language is null || Phrases.Occurs(query.Language, traits.Languages));
            _verdicts[slot] = counts ? Verdict.Counts : Verdict.LeftOut;
        }

        return _verdicts[slot] == Verdict.Counts;
    }
}
