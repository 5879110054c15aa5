namespace Weir.ActivityFanout.Delivery;

/// <summary>How an activity reaches one target's followers. Each keeps its own, so crossing the threshold moves nothing.</summary>
internal enum FanoutRoute
{
    /// <summary>Every follower has an entry.</summary>
    Written = 0,

    /// <summary>A job is writing the entries. Until it ends, reads merge the activity in.</summary>
    Writing = 1,

    /// <summary>No entries: reads merge the activity in.</summary>
    Merged = 2,
}

internal static class FanoutRule
{
    /// <summary>Routes the fan-outs of one transaction. The smallest are written at once, as far as one chunk reaches.</summary>
    public static IEnumerable<(T Fanout, FanoutRoute Route)> Plan<T>(
        IEnumerable<T> fanouts, Func<T, int> followers, FeedOptions options)
    {
        long entries = 0;
        foreach (var fanout in fanouts.OrderBy(followers))
        {
            entries += followers(fanout);
            var route = followers(fanout) >= options.FanoutThreshold ? FanoutRoute.Merged
                : entries <= options.ChunkSize ? FanoutRoute.Written
                : FanoutRoute.Writing;
            yield return (fanout, route);
        }
    }
}
