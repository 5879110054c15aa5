using System.Runtime.InteropServices;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>
/// One query's ranking over the shares in memory. Links are ordered by the sum of their distinct sharers' scores, and
/// equal ones by their latest share. It must be disposed of before the <see cref="ShareIndex"/> is left.
/// </summary>
internal sealed class LinkRanking(ShareTable table, LinkQuery query) : IDisposable
{
    private readonly CountedShares _shares = new(table, query);

    /// <summary>How many shares the ranking goes over.</summary>
    public int ShareCount => _shares.Count;

    /// <summary>Returns the best links that are not in <paramref name="except"/>, and how many rank in all.</summary>
    public (LinkId[] Links, int Total) Best(int count, IReadOnlyCollection<LinkId> except)
    {
        // Each of these arrays has an element for every link slot. A score of 0 means that the link does not rank.
        using var scores = PooledArray<int>.Cleared(table.LinkIds.Count);
        _shares.SumScores(scores.Span);
        DropIneligible(scores.Span);
        var total = scores.Span.Length - scores.Span.Count(0);
        Drop(scores.Span, except);

        // Finding a link's latest share is costly, so that is done only for links whose score leaves them a chance.
        var minScore = query.Order == LinkOrder.Newest ? 1 : LowestOfBest(scores.Span, count);
        using var hasChance = PooledArray<bool>.Uninitialized(table.LinkIds.Count);
        MarkAtLeast(minScore, scores.Span, hasChance.Span);

        using var latestTicks = PooledArray<long>.Cleared(table.LinkIds.Count);
        _shares.FindLatest(hasChance.Span, latestTicks.Span);
        return (SelectBest(scores.Span, latestTicks.Span, count), total);
    }

    /// <summary>Returns the sharers of each link, in the order given.</summary>
    public LinkSharers[] SharersOf(LinkId[] links, int maxNamed)
    {
        SharerTally[] tallies = [.. links.Select(_ => new SharerTally(maxNamed))];
        _shares.TallySharers([.. links.Select(table.SlotOf)], tallies);
        return [.. tallies.Select(tally => tally.ToSharers(table))];
    }

    public void Dispose() => _shares.Dispose();

    /// <summary>
    /// Returns the lowest of the <paramref name="count"/> highest scores, or 1 if fewer links have any.
    /// </summary>
    private static int LowestOfBest(ReadOnlySpan<int> scores, int count)
    {
        var best = new PriorityQueue<int, int>(Enumerable.Repeat((Element: 1, Priority: 1), count));
        while (true)
        {
            // This vectorised search skips the many scores that could not enter the queue.
            var next = scores.IndexOfAnyInRange(best.Peek() + 1, int.MaxValue);
            if (next < 0)
            {
                return best.Peek();
            }

            best.DequeueEnqueue(scores[next], scores[next]);
            scores = scores[(next + 1)..];
        }
    }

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
            scores[table.SlotOf(link)] = 0;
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
                if (scores[slot] > 0 && !candidates.Contains(table.LinkIds[slot]))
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
        var links = CollectionsMarshal.AsSpan(table.LinkIds);
        for (var slot = 0; slot < latestTicks.Length; slot++)
        {
            if (latestTicks[slot] == 0)
            {
                continue;
            }

            var key = new SortKey(query.Order == LinkOrder.Newest ? 0 : scores[slot], latestTicks[slot], links[slot]);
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
