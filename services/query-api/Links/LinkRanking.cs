using System.Runtime.InteropServices;
using Weir.QueryApi.Shares;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>Ranks links by their distinct sharers, with ties to the latest share.</summary>
internal sealed class LinkRanking(ShareTable table, LinkQuery query) : IDisposable
{
    private readonly CountedShares _shares = new(table, query);

    public int ShareCount => _shares.Count;

    /// <summary>The best <paramref name="count"/> links that are not in <paramref name="except"/>, and how many there are in all.</summary>
    public (long[] Links, int Total) Best(int count, IReadOnlyCollection<long> except)
    {
        using var scores = Rented<int>.Empty(table.LinkIds.Count);
        _shares.Sum(scores.Span, byScore: true);
        DropIneligible(scores.Span);
        var total = scores.Span.Length - scores.Span.Count(0);
        Drop(scores.Span, except);

        // Time decides among equal scores, so it is found only for the links that their scores leave a chance.
        using var contenders = Rented<bool>.Unset(table.LinkIds.Count);
        MarkAtLeast(query.Order == LinkOrder.Newest ? 1 : LeastOfBest(scores.Span, count), scores.Span, contenders.Span);
        using var latest = Rented<long>.Empty(table.LinkIds.Count);
        _shares.FindLatest(contenders.Span, latest.Span);
        return (Select(scores.Span, latest.Span, count), total);
    }

    /// <summary>The sharers of each link, in the order given.</summary>
    public LinkSharers[] SharersOf(long[] links, int maxNamed)
    {
        var found = Array.ConvertAll(links, _ => new LinkSharers(maxNamed));
        _shares.Gather(Array.ConvertAll(links, table.SlotOf), found);
        Array.ForEach(found, sharers => sharers.Name(table));
        return found;
    }

    public void Dispose() => _shares.Dispose();

    /// <summary>The lowest of the <paramref name="count"/> highest scores, or 1 if fewer links have any.</summary>
    private static int LeastOfBest(ReadOnlySpan<int> scores, int count)
    {
        PriorityQueue<int, int> best = new(Enumerable.Repeat((1, 1), count));
        for (int at; (at = scores.IndexOfAnyInRange(best.Peek() + 1, int.MaxValue)) >= 0; scores = scores[(at + 1)..])
        {
            best.DequeueEnqueue(scores[at], scores[at]);
        }

        return best.Peek();
    }

    private static void MarkAtLeast(int least, ReadOnlySpan<int> scores, Span<bool> marks)
    {
        for (var slot = 0; slot < scores.Length; slot++)
        {
            marks[slot] = scores[slot] >= least;
        }
    }

    private void Drop(Span<int> scores, IEnumerable<long> links)
    {
        foreach (var link in links)
        {
            scores[table.SlotOf(link)] = 0;
        }
    }

    private void DropIneligible(Span<int> scores)
    {
        Drop(scores, query.ExcludedLinks);
        if (query.MinShares > 1)
        {
            using var sharers = Rented<int>.Empty(scores.Length);
            _shares.Sum(sharers.Span, byScore: false);
            for (var slot = 0; slot < scores.Length; slot++)
            {
                scores[slot] = sharers[slot] >= query.MinShares ? scores[slot] : 0;
            }
        }

        for (var slot = 0; query.Candidates is { } candidates && slot < scores.Length; slot++)
        {
            scores[slot] = scores[slot] > 0 && candidates.Contains(table.LinkIds[slot]) ? scores[slot] : 0;
        }
    }

    private long[] Select(ReadOnlySpan<int> scores, ReadOnlySpan<long> latest, int count)
    {
        // The worst of the best so far is on top, ready to be pushed out.
        PriorityQueue<long, Place> best = new();
        var links = CollectionsMarshal.AsSpan(table.LinkIds);
        for (var slot = 0; slot < latest.Length; slot++)
        {
            if (latest[slot] == 0)
            {
                continue;
            }

            var place = new Place(query.Order == LinkOrder.Newest ? 0 : scores[slot], latest[slot], links[slot]);
            if (best.Count < count)
            {
                best.Enqueue(place.Link, place);
            }
            else
            {
                best.EnqueueDequeue(place.Link, place);
            }
        }

        return [.. best.UnorderedItems.OrderByDescending(entry => entry.Priority).Select(entry => entry.Element)];
    }

    private readonly record struct Place(int Score, long Latest, long Link) : IComparable<Place>
    {
        public int CompareTo(Place other) => (Score, Latest, Link).CompareTo((other.Score, other.Latest, other.Link));
    }
}
