using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using Weir.ActivityFanout;
using Weir.ActivityFanout.Posts;
using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.Shared.Bus;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Feeds;

/// <summary>Hands follows and posts straight to activity-fanout's handlers, and times the posts.</summary>
internal sealed class FanoutWorkload(
    ServiceHost host, NpgsqlDataSource database, PlainFanout baseline, CancellationToken cancellation)
{
    public const int BatchedPosts = 50_000;

    private const string CountEntries = "SELECT count(*) FROM activity_fanout.entries";

    /// <summary>Returns the median times of Weir and of the baseline, which take turns to post.</summary>
    public async Task<(TimeSpan Weir, TimeSpan Plain)> CompareAsync(int followers, int runs)
    {
        var author = Fresh.Did();
        var accounts = FeedEvents.Accounts(followers);
        await HandleAsync(accounts.Select(account => FeedEvents.Follow(account, author)));
        await baseline.FollowAsync(accounts, author, cancellation);
        await database.ScalarAsync("VACUUM ANALYZE", cancellation);

        var entriesBefore = await database.NumberAsync(CountEntries, cancellation);
        var isWrittenInBackground = followers > new FeedOptions().ChunkSize;
        List<TimeSpan> weirTimes = [];
        List<TimeSpan> plainTimes = [];
        for (var run = 0; run < runs; run++)
        {
            var started = Stopwatch.GetTimestamp();
            await HandleAsync([FeedEvents.Post(author, DateTimeOffset.UtcNow)]);
            if (isWrittenInBackground)
            {
                await WaitUntilEmptyAsync("fanout_jobs");
            }

            weirTimes.Add(Stopwatch.GetElapsedTime(started));

            // Weir is still announcing the post to the broker, and that must not slow the baseline down.
            await WaitUntilEmptyAsync("outbox");
            started = Stopwatch.GetTimestamp();
            await baseline.PublishAsync(author, cancellation);
            plainTimes.Add(Stopwatch.GetElapsedTime(started));
        }

        var written = await database.NumberAsync(CountEntries, cancellation) - entriesBefore;
        if (written != (long)followers * runs)
        {
            throw new InvalidOperationException("Not every follower got every entry.");
        }

        return (new Timings(weirTimes).Median, new Timings(plainTimes).Median);
    }

    /// <summary>Times 20 posts, each until a random follower has read it, and returns the slowest.</summary>
    public async Task<TimeSpan> TimeUntilReadableAsync(int followers)
    {
        Report.Progress($"Storing {followers:N0} follows...");
        var author = Fresh.Did();
        var accounts = FeedEvents.Accounts(followers);
        await HandleAsync(accounts.Select(account => FeedEvents.Follow(account, author)));
        await database.ScalarAsync("VACUUM ANALYZE", cancellation);

        var feeds = new FanoutService.FanoutServiceClient(host.Grpc());
        var timings = await Timings.MeasureAsync(warmUps: 3, runs: 20, _ => PostAndReadAsync(), cancellation);
        return timings.Percentile(100);

        async Task PostAndReadAsync()
        {
            var post = FeedEvents.Post(author, DateTimeOffset.UtcNow);
            await HandleAsync([post]);

            var follower = accounts[Random.Shared.Next(followers)];
            var query = new FeedQuery { Kind = FeedKind.Following, Subject = follower };
            var page = await feeds.ReadFeedAsync(
                new ReadFeedRequest { Query = query }, cancellationToken: cancellation);
            if (page.Activities[0].Item != post.Uri)
            {
                throw new InvalidOperationException("A follower did not see the post.");
            }
        }
    }

    /// <summary>Times many posts by authors with five followers each, in batches as large as the bus's.</summary>
    public async Task<TimeSpan> TimeBatchedPostsAsync()
    {
        var authors = FeedEvents.Accounts(5000);
        var viewers = FeedEvents.Accounts(500);
        await HandleAsync(authors.SelectMany(
            author => Random.Shared.GetItems(viewers, 5).Select(viewer => FeedEvents.Follow(viewer, author))));
        var posts = Random.Shared.GetItems(authors, BatchedPosts)
            .Select(author => FeedEvents.Post(author, DateTimeOffset.UtcNow))
            .ToList();

        var started = Stopwatch.GetTimestamp();
        await HandleAsync(posts);
        await WaitUntilEmptyAsync("outbox");
        return Stopwatch.GetElapsedTime(started);
    }

    private Task HandleAsync(IEnumerable<FollowChanged> follows) =>
        HandleAsync<FollowChanged, IHandler<FollowChanged>>(follows, batchSize: 10_000);

    /// <summary>Skips the bus's pacing, whose rest comes after the commit and is no part of the writing.</summary>
    private Task HandleAsync(IEnumerable<PostCreated> posts) =>
        HandleAsync<PostCreated, PostHandler>(posts, EventBatches.MaxEvents);

    private async Task HandleAsync<TEvent, THandler>(IEnumerable<TEvent> events, int batchSize)
        where TEvent : BusEvent
        where THandler : IHandler<TEvent>
    {
        foreach (var batch in events.Chunk(batchSize))
        {
            await using var scope = host.Services.CreateAsyncScope();
            var handler = scope.ServiceProvider.GetRequiredService<THandler>();
            await handler.HandleAsync(batch, cancellation);
        }
    }

    private async Task WaitUntilEmptyAsync(string table)
    {
        var anyRow = $"SELECT 1 FROM activity_fanout.{table} LIMIT 1";
        while (await database.ScalarAsync(anyRow, cancellation) is not null)
        {
            await Task.Delay(2, cancellation);
        }
    }
}
