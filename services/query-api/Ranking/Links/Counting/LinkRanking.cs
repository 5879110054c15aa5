using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>
/// Ranks links by the sum of their distinct sharers' scores, and equal ones by their latest share.
/// </summary>
internal sealed class LinkRanking(ShareTable table, LinkQuery query) : ILinkRanking
{
    private readonly CountedShares _shares = new(table, query);

    public int ShareCount => _shares.Count;

    private QueryLinks Links => _shares.Links;

    public NextLinks Best(int count, IReadOnlyCollection<LinkId> except)
    {
        // Each of these arrays has an element for every link slot. A score of 0 means that the link does not rank.
        using var scores = PooledArray<int>.Cleared(Links.Count);
        _shares.SumScores(scores.Span);
        DropIneligible(scores.Span);
        var total = scores.Span.Length - scores.Span.Count(0);
        Drop(scores.Span, except);

        // Finding a link's latest share is costly, so that is done only for links whose score leaves them a chance.
        var minScore = query.Order == LinkOrder.Newest ? 1 : TopScores.Lowest(scores.Span, count, floor: 1);
        using var hasChance = PooledArray<bool>.Uninitialized(Links.Count);
        MarkAtLeast(minScore, scores.Span, hasChance.Span);

        using var latestTicks = PooledArray<long>.Cleared(Links.Count);
        _shares.FindLatest(hasChance.Span, latestTicks.Span);
        var best = SelectBest(scores.Span, latestTicks.Span, count);
        return new NextLinks(best, total, IsLast: best.Length < count);
    }

    public LinkSharers[] SharersOf(LinkId[] links, int maxNamed)
    {
        SharerTally[] tallies = [.. links.Select(_ => new SharerTally(maxNamed))];
        _shares.TallySharers([.. links.Select(Links.SlotOf)], tallies);
        return [.. tallies.Select(tally => tally.ToSharers(table))];
    }

    public void Dispose() => _shares.Dispose();

    private static void MarkAtLeast(int minScore, ReadOnlySpan<int> scores, Span<bool> marks)
    {
        for (var slot = 0; slot < scores.Length; slot++)
        {
            marks[slot] = scores[slot] >= minScore;
        }
    }

    private void Drop(Span<int> scores, IEnumerable<LinkId> links)
    {
        foreach (var link in links)
        {
            scores[Links.SlotOf(link)] = 0;
        }
    }

    private void DropIneligible(Span<int> scores)
    {
        // Excluded accounts and posts are among these ids too. They have no slot, so dropping them does nothing.
        Drop(scores, query.Audience.ExcludedIds.Select(id => new LinkId(id.Value)));

        if (query.MinShares > 1)
        {
            using var sharerCounts = PooledArray<int>.Cleared(scores.Length);
            _shares.CountSharers(sharerCounts.Span);
            for (var slot = 0; slot < scores.Length; slot++)
            {
                scores[slot] = sharerCounts[slot] >= query.MinShares ? scores[slot] : 0;
            }
        }

        if (query.Candidates is { } candidates)
        {
            for (var slot = 0; slot < scores.Length; slot++)
            {
                if (scores[slot] > 0 && !candidates.Contains(Links.IdOf(slot)))
                {
                    scores[slot] = 0;
                }
            }
        }
    }

    private LinkId[] SelectBest(ReadOnlySpan<int> scores, ReadOnlySpan<long> latestTicks, int count)
    {
        // The worst of the best so far is at the head of the queue, ready to be pushed out.
        var best = new PriorityQueue<LinkId, SortKey>();
        for (var slot = 0; slot < latestTicks.Length; slot++)
        {
            if (latestTicks[slot] == 0)
            {
                continue;
            }

            var score = query.Order == LinkOrder.Newest ? 0 : scores[slot];
            var key = new SortKey(score, latestTicks[slot], Links.IdOf(slot));
            if (best.Count < count)
            {
                best.Enqueue(key.Link, key);
            }
            else
            {
                best.EnqueueDequeue(key.Link, key);
            }
        }

        return [.. best.UnorderedItems.OrderByDescending(entry => entry.Priority).Select(entry => entry.Element)];
    }

    private readonly record struct SortKey(int Score, long LatestTicks, LinkId Link) : IComparable<SortKey>
    {
        public int CompareTo(SortKey other) =>
            (Score, LatestTicks, Link.Value).CompareTo((other.Score, other.LatestTicks, other.Link.Value));
    }
}
