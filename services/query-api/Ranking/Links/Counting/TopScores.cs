namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>Finds how high a score must be to count among the best.</summary>
internal static class TopScores
{
    /// <summary>Returns the lowest of the <paramref name="count"/> highest scores, and at least the floor.</summary>
    public static int Lowest(ReadOnlySpan<int> scores, int count, int floor)
    {
        var best = new PriorityQueue<int, int>(Enumerable.Repeat((Element: floor, Priority: floor), count));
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
}
