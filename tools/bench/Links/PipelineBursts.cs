using System.Diagnostics;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Links;

/// <summary>Sends many posts at once, and times how long the services take to store them all.</summary>
internal sealed class PipelineBursts(
    BenchStack bench, Account member, Account[] authors, CancellationToken cancellation)
{
    private const string CountRanked = "SELECT count(*) FROM query_api.shares";
    private const string CountInFeeds = "SELECT count(*) FROM activity_fanout.timelines";
    private const string CountWeighed = "SELECT count(*) FROM network_crawler.signal_receipts";

    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Returns the time until every post is ranked and in the feed, and the time until the crawler
    /// has counted every share too.
    /// </summary>
    public async Task<(TimeSpan UntilStored, TimeSpan UntilWeighed)> MeasureAsync(int posts)
    {
        var bluesky = bench.Simulation.Bluesky;
        var lastPost = bluesky.OffStream(() => WritePosts(posts))[^1];
        var burst = new Burst([.. bluesky.History.TakeLast(posts)]);

        // Sending it no times encodes the burst before anything is timed.
        await bench.Simulation.Jetstream.SendAsync(burst, times: 0);
        var rankedBefore = await SettledCountAsync(CountRanked);
        var inFeedsBefore = await SettledCountAsync(CountInFeeds);
        var weighedBefore = await SettledCountAsync(CountWeighed);

        var started = Stopwatch.GetTimestamp();
        await bench.Simulation.Jetstream.SendAsync(burst);
        await WaitForCountAsync(CountRanked, rankedBefore + posts);
        await WaitForCountAsync(CountInFeeds, inFeedsBefore + posts);
        var untilStored = Stopwatch.GetElapsedTime(started);
        await WaitForCountAsync(CountWeighed, weighedBefore + posts);
        var untilWeighed = Stopwatch.GetElapsedTime(started);

        var feeds = new FeedService.FeedServiceClient(bench.Stack.Grpc());
        var feed = await feeds.ListFeedAsync(
            new ListFeedRequest { Viewer = member.Did, PageSize = 100 }, cancellationToken: cancellation);
        if (!feed.Activities.Any(activity => activity.Item == lastPost.Uri))
        {
            throw new InvalidOperationException("The last post is not in the feed.");
        }

        return (untilStored, untilWeighed);
    }

    /// <summary>The authors take turns to share a story, and a few stories get most of the shares.</summary>
    private List<RepoRecord> WritePosts(int count)
    {
        var random = new Random(1);
        var site = $"{Fresh.Name()}.example";
        List<RepoRecord> posts = [];
        for (var index = 0; index < count; index++)
        {
            var story = (int)(Math.Pow(random.NextDouble(), 3) * count / 3);

            // Hundreds of posts can have the same millisecond, and the last must be on the feed's first page.
            DateTimeOffset? at = index == count - 1 ? DateTimeOffset.UtcNow.AddMilliseconds(1) : null;
            posts.Add(authors[index % authors.Length].Share($"https://{site}/story-{story}", at: at));
        }

        return posts;
    }

    private async Task<long> CountAsync(string sql) => (await bench.Stack.QueryAsync<long>(sql)).Single();

    /// <summary>Waits out earlier posts that are still on their way, which would count as part of the burst.</summary>
    private async Task<long> SettledCountAsync(string sql)
    {
        long earlier;
        var count = await CountAsync(sql);
        do
        {
            await Task.Delay(SettlingTime, cancellation);
            (earlier, count) = (count, await CountAsync(sql));
        }
        while (count != earlier);

        return count;
    }

    private async Task WaitForCountAsync(string sql, long count)
    {
        var missing = count - await CountAsync(sql);
        while (missing > 0)
        {
            // Counting loads the database too, so it is done seldom while much is left.
            await Task.Delay((int)Math.Clamp(missing / 20, 100, 2000), cancellation);
            missing = count - await CountAsync(sql);
        }
    }
}
