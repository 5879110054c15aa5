using System.Runtime.InteropServices;
using Weir.QueryApi.Ranking.Links.Counting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links.ReadersOrder;

/// <summary>
/// Ranks stories in the reader's order, in two steps. One sum over all shares gives each link an upper bound of its
/// score. The links with the highest bounds are the candidates, and only they are scored by <see cref="SupportTally"/>.
/// </summary>
internal sealed class ReadersRanking : ILinkRanking
{
    /// <summary>This many candidates are placed even if a link that is no candidate might have beaten them.</summary>
    private const int MinPlaced = 100;

    /// <summary>Of the links that only one flooding account shared, this many at a time can be candidates.</summary>
    private const int SoleLinksPerFlood = 10;

    private readonly ShareTable _table;
    private readonly LinkQuery _query;
    private readonly CountedShares _shares;
    private readonly SupportTally _tally;
    private readonly Stories _stories;

    /// <summary>What each sharer adds to a bound.</summary>
    private readonly PooledArray<float> _weights;

    /// <summary>The bound of each story, at the slot of its best link. Every other slot has 0.</summary>
    private readonly PooledArray<float> _bounds;

    /// <summary>The verdicts by slot, kept because a first page asks for some of them again.</summary>
    private readonly Dictionary<int, Support> _judged = [];

    /// <summary>The shares of the candidates, kept for the same reason.</summary>
    private RowShares? _candidateShares;

    private Dictionary<int, int> _candidateRows = [];

    public ReadersRanking(ShareTable table, LinkQuery query)
    {
        _table = table;
        _query = query;
        _shares = new CountedShares(table, query);
        _tally = new SupportTally(table, query.SecondDegree);
        _weights = PooledArray<float>.Uninitialized(_shares.Sharers.Length);
        _bounds = PooledArray<float>.Cleared(Links.Count);

        var runs = table.ByAccount.Runs;
        var sharers = _shares.Sharers;
        for (var index = 0; index < sharers.Length; index++)
        {
            var sharer = sharers[index];
            var trust = sharer.NetworkIndex < 0 ? 1 : query.SecondDegree.TrustAt(sharer.NetworkIndex);
            var volume = ReaderScore.ForVolume(runs[sharer.RunIndex].LinksPerDay);
            _weights[index] = trust * volume * sharer.Score / NetworkScore.One;
        }

        _shares.Sum(_weights.Span, _bounds.Span);
        DropIneligible(_bounds.Span);
        _stories = new Stories(Links, _bounds.Span);
        DropBelowMinShares(_bounds.Span);
    }

    public int ShareCount => _shares.Count;

    private QueryLinks Links => _shares.Links;

    public NextLinks Best(int count, IReadOnlyCollection<LinkId> except)
    {
        using var open = PooledArray<float>.Uninitialized(_bounds.Span.Length);
        _bounds.Span.CopyTo(open.Span);
        foreach (var link in except)
        {
            open[_stories.Of(Links.SlotOf(link))[0]] = 0;
        }

        var remaining = open.Span.Length - open.Span.Count(0);
        PostponeFloods(open.Span);
        var (candidates, cutoff) = FindCandidates(open.Span, count);
        var rows = Score(candidates);
        remaining -= candidates.Length - rows.Count;

        // A row below the cutoff waits for the next call, where it meets the links that were no candidates.
        var ordered = rows
            .OrderByDescending(row => _query.Order == LinkOrder.Best ? row.Support.Score : 0)
            .ThenByDescending(row => row.Support.LatestTicks)
            .ThenByDescending(row => row.Link)
            .TakeWhile((row, index) => index < MinPlaced || row.Support.Score >= cutoff);
        LinkId[] links = [.. SoleSharers.Spread(ordered, row => row.Support.SoleSharer).Select(row => row.Link)];
        return new NextLinks(links, except.Count + remaining, IsLast: links.Length == remaining || links.Length == 0);
    }

    public LinkSharers[] SharersOf(LinkId[] links, int maxNamed)
    {
        int[] slots = [.. links.Select(Links.SlotOf)];
        if (_candidateShares is null || !slots.All(_candidateRows.ContainsKey))
        {
            ReadShares(slots);
        }

        return [.. slots.Select(slot => Describe(slot, maxNamed))];
    }

    public void Dispose()
    {
        _shares.Dispose();
        _weights.Dispose();
        _bounds.Dispose();
        _candidateShares?.Dispose();
    }

    private void DropIneligible(Span<float> bounds)
    {
        // Excluded accounts and posts are among these ids too. They have no slot, so dropping them does nothing.
        foreach (var id in _query.Audience.ExcludedIds)
        {
            var tableSlot = _table.SlotOf(new LinkId(id.Value));
            bounds[Links.FromTable(tableSlot)] = 0;
            foreach (var other in _table.Facts.WithHeadlineOf(tableSlot))
            {
                if (_table.Facts[other].SiteKey != _table.Facts[tableSlot].SiteKey)
                {
                    bounds[Links.FromTable(other)] = 0;
                }
            }
        }

        if (_query.Candidates is { } candidates)
        {
            for (var slot = 0; slot < bounds.Length; slot++)
            {
                bounds[slot] = bounds[slot] > 0 && candidates.Contains(Links.IdOf(slot)) ? bounds[slot] : 0;
            }
        }
    }

    /// <summary>
    /// A story's sharers are added up here with their repeats. <see cref="Score"/> counts them exactly.
    /// </summary>
    private void DropBelowMinShares(Span<float> bounds)
    {
        if (_query.MinShares <= 1)
        {
            return;
        }

        using var counts = PooledArray<int>.Cleared(bounds.Length);
        _shares.CountSharers(counts.Span);
        for (var slot = 0; slot < bounds.Length; slot++)
        {
            var isTooFew = bounds[slot] > 0 && counts[slot] < _query.MinShares
                && (_table.Facts.WithHeadlineOf(Links.ToTable(slot)).Count == 0
                    || _stories.Of(slot).Sum(other => counts[other]) < _query.MinShares);
            bounds[slot] = isTooFew ? 0 : bounds[slot];
        }
    }

    /// <summary>Keeps one account's thousands of links from taking every place among the candidates.</summary>
    private void PostponeFloods(Span<float> open)
    {
        for (var index = 0; index < _shares.Sharers.Length; index++)
        {
            var slots = _shares.LinkSlotsOf(index);
            if (slots.Length <= ReaderScore.LinksPerDay)
            {
                continue;
            }

            var soleLinks = 0;
            foreach (var slot in slots)
            {
                // A link's bound equals this account's weight only if nobody else has added to it.
                if (open[slot] == _weights[index] && ++soleLinks > SoleLinksPerFlood)
                {
                    open[slot] = 0;
                }
            }
        }
    }

    /// <summary>Returns the slots to score, and the highest score that any other link could have.</summary>
    private (int[] Slots, float Cutoff) FindCandidates(ReadOnlySpan<float> open, int count)
    {
        using var latestTicks = PooledArray<long>.Cleared(open.Length);
        var isByScore = _query.Order == LinkOrder.Best;
        var cutoff = isByScore ? LowestOfBest(open, count) : 0;

        // Among many links with the same bound, as among all links in the newest order, the latest are taken.
        if (!isByScore || (cutoff > 0 && open.Count(cutoff) > count / 2))
        {
            using var isWanted = PooledArray<bool>.Uninitialized(open.Length);
            for (var slot = 0; slot < open.Length; slot++)
            {
                isWanted[slot] = open[slot] > 0 && open[slot] >= cutoff;
            }

            _shares.FindLatest(isWanted.Span, latestTicks.Span);
        }

        var best = new PriorityQueue<int, (float Bound, long Ticks)>();
        for (var slot = 0; slot < open.Length; slot++)
        {
            if (open[slot] > 0 && open[slot] >= cutoff)
            {
                best.Enqueue(slot, (isByScore ? open[slot] : 0, latestTicks[slot]));
                if (best.Count > count)
                {
                    best.Dequeue();
                }
            }
        }

        return ([.. best.UnorderedItems.Select(entry => entry.Element)], cutoff);
    }

    /// <summary>
    /// Returns the lowest of the <paramref name="count"/> highest bounds, or 0 if fewer links have any.
    /// </summary>
    private static float LowestOfBest(ReadOnlySpan<float> bounds, int count)
    {
        // Positive floats are ordered as their bits are, and the search for a range of integers is vectorised.
        var bits = MemoryMarshal.Cast<float, int>(bounds);
        return BitConverter.Int32BitsToSingle(TopScores.Lowest(bits, count, floor: 0));
    }

    private List<Row> Score(int[] slots)
    {
        ReadShares(slots);
        var rows = slots.Select(slot => new Row(Links.IdOf(slot), Judge(slot))).ToList();
        rows.RemoveAll(row => row.Support.Sharers < _query.MinShares);
        if (_query.NeedsIndependentSharers)
        {
            rows.RemoveAll(row => row.Support.NotNews != NotNews.None || row.Support.Voices < _query.MinShares - 0.5f);
        }

        return rows;
    }

    private void ReadShares(int[] slots)
    {
        // Two links that were given places of their own may have become one story since. They then share a row.
        List<int[]> rows = [];
        Dictionary<int, int> rowByLead = [];
        _candidateRows = [];
        foreach (var slot in slots)
        {
            var story = _stories.Of(slot);
            if (rowByLead.TryAdd(story[0], rows.Count))
            {
                rows.Add(story);
            }

            _candidateRows[slot] = rowByLead[story[0]];
        }

        _candidateShares?.Dispose();
        _candidateShares = new RowShares(_table, _shares, rows);
    }

    private Support Judge(int slot)
    {
        if (!_judged.TryGetValue(slot, out var support))
        {
            var shares = _candidateShares!.Of(_candidateRows[slot]);
            support = _tally.Judge(Links.FactsOf(slot).Kind, shares, _shares.Sharers);
            _judged.Add(slot, support);
        }

        return _query.NeedsIndependentSharers ? support with { SoleSharer = null } : support;
    }

    private LinkSharers Describe(int slot, int maxNamed)
    {
        // A link that was hidden since the first page has no bound left, and neither has the rest of its story.
        var story = _stories.Of(slot);
        if (_bounds[story[0]] == 0)
        {
            return LinkSharers.None;
        }

        var tally = new SharerTally(maxNamed);
        foreach (var share in _candidateShares!.Of(_candidateRows[slot]))
        {
            _shares.AddTo(tally, share.SharerIndex, share.Latest);
        }

        return tally.ToSharers(_table) with
        {
            Support = Judge(slot),
            AlsoAt = [.. story.Where(other => other != slot).Select(other => Links.IdOf(other))],
        };
    }

    private sealed record Row(LinkId Link, Support Support);
}
