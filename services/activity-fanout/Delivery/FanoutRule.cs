namespace Weir.ActivityFanout.Delivery;

/// <summary>Chooses a <see cref="FanoutRoute"/> for each fan-out of one transaction.</summary>
internal static class FanoutRule
{
    /// <summary>The smallest fan-outs are written at once, until together they fill one chunk.</summary>
    public static IEnumerable<(T Fanout, FanoutRoute Route)> Plan<T>(
        IEnumerable<T> fanouts, Func<T, int> followersOf, FeedOptions options)
    {
        long entries = 0;
        foreach (var fanout in fanouts.OrderBy(followersOf))
        {
            var followers = followersOf(fanout);
            entries += followers;
            if (followers >= options.FanoutThreshold)
            {
                yield return (fanout, FanoutRoute.Merged);
            }
            else
            {
                yield return (fanout, entries <= options.ChunkSize ? FanoutRoute.Written : FanoutRoute.Writing);
            }
        }
    }
}
