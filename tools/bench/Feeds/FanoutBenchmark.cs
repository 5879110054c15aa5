using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using Weir.ActivityFanout;
using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.Shared.Bus;
using Weir.TestSupport;
using Weir.V1;
using static Weir.Bench.Feeds.FeedEvents;

namespace Weir.Bench.Feeds;

/// <summary>Times activity-fanout from being handed a post until its last entry is committed, with the threshold out of the way.</summary>
internal sealed class FanoutBenchmark : IBenchmark
{
    private const int Million = 1_000_000;

    private static readonly (int Followers, int Runs, int LimitMs)[] Sizes =
        [(100, 101, 10), (1000, 51, 40), (10_000, 11, 300), (100_000, 5, 3000)];

    public string Name => "fanout";

    public string Summary => "Writing a post to 100 up to 1,000,000 followers, beside the plain fan-out.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        await using var database = NpgsqlDataSource.Create(environment.Postgres() + ";Pooling=true;Command Timeout=0");
        await using var host = await ServiceHost.StartAsync<FanoutDb>(
            environment, ServiceNames.ActivityFanout, new() { ["Feeds:FanoutThreshold"] = $"{Million}" });
        var rig = new Rig(host, database, await PlainFanout.CreateAsync(database, cancellation), cancellation);

        Report.Progress("Warming up...");
        await rig.CompareAsync(followers: 10, runs: 500);
        foreach (var (followers, runs, limitMs) in Sizes)
        {
            var (ours, plain) = await rig.CompareAsync(followers, runs);
            report.Add(
                $"Writing to {followers:N0} followers",
                $"{Report.Time(ours)} ({plain / ours:0.0}x)",
                Report.Time(plain),
                followers < 1000 ? $"{limitMs} ms" : $"{limitMs} ms, 2x",
                ours.TotalMilliseconds < limitMs && (followers < 1000 || plain / ours >= 2));
        }

        var readable = await rig.MeasureMergedAsync(Million);
        report.Add($"Readable by {Million:N0} followers", Report.Time(readable), "", "100 ms", readable.TotalMilliseconds < 100);

        var (posts, took) = await rig.MeasurePacksAsync();
        report.Add("Posts in packs of 500, 5 followers each", Report.Rate(posts, took));
    }

    private sealed class Rig(ServiceHost host, NpgsqlDataSource database, PlainFanout plain, CancellationToken cancellation)
    {
        /// <summary>The medians of ours and the baseline's, which take turns.</summary>
        public async Task<(TimeSpan Ours, TimeSpan Plain)> CompareAsync(int followers, int runs)
        {
            var (actor, accounts) = (Fresh.Did(), Accounts(followers));
            await HandleAsync(accounts.Select(account => Follow(account, actor)));
            await plain.FollowAsync(accounts, actor, cancellation);
            await ScalarAsync("VACUUM ANALYZE");

            var before = await EntriesAsync();
            List<TimeSpan> ours = [], theirs = [];
            for (var run = 0; run < runs; run++)
            {
                var started = Stopwatch.GetTimestamp();
                await HandleAsync([Post(actor, DateTimeOffset.UtcNow)]);
                await (followers > new FeedOptions().ChunkSize ? WaitUntilEmptyAsync("fanout_jobs") : Task.CompletedTask);
                ours.Add(Stopwatch.GetElapsedTime(started));

                // The announcement is still on its way to the broker, which is not the baseline's work.
                await WaitUntilEmptyAsync("outbox");
                started = Stopwatch.GetTimestamp();
                await plain.PublishAsync(actor, cancellation);
                theirs.Add(Stopwatch.GetElapsedTime(started));
            }

            return await EntriesAsync() - before == (long)followers * runs
                ? (new Timings(ours).Median, new Timings(theirs).Median)
                : throw new InvalidOperationException("Not every follower got every entry.");
        }

        /// <summary>The slowest of 20 posts, each until a random follower has read it.</summary>
        public async Task<TimeSpan> MeasureMergedAsync(int followers)
        {
            Report.Progress($"Storing {followers:N0} follows...");
            var (actor, accounts) = (Fresh.Did(), Accounts(followers));
            await HandleAsync(accounts.Select(account => Follow(account, actor)));
            await ScalarAsync("VACUUM ANALYZE");
            var feeds = new FanoutService.FanoutServiceClient(host.Grpc());
            return (await Timings.MeasureAsync(warmUps: 3, runs: 20, _ => PostAndReadAsync(), cancellation)).Percentile(100);

            async Task PostAndReadAsync()
            {
                var post = Post(actor, DateTimeOffset.UtcNow);
                await HandleAsync([post]);
                var query = new FeedQuery { Kind = FeedKind.Following, Subject = accounts[Random.Shared.Next(followers)] };
                if ((await feeds.ReadFeedAsync(new() { Query = query }, cancellationToken: cancellation)).Activities[0].Item != post.Uri)
                {
                    throw new InvalidOperationException("A follower did not see the post.");
                }
            }
        }

        public async Task<(int Posts, TimeSpan Took)> MeasurePacksAsync()
        {
            var (authors, viewers) = (Accounts(5000), Accounts(500));
            await HandleAsync(authors.SelectMany(author => Random.Shared.GetItems(viewers, 5).Select(viewer => Follow(viewer, author))));
            var posts = Random.Shared.GetItems(authors, 50_000).Select(author => Post(author, DateTimeOffset.UtcNow)).ToList();
            var started = Stopwatch.GetTimestamp();
            await HandleAsync(posts, EventBatches.MaxEvents);
            await WaitUntilEmptyAsync("outbox");
            return (posts.Count, Stopwatch.GetElapsedTime(started));
        }

        private async Task HandleAsync<T>(IEnumerable<T> events, int packSize = 10_000)
            where T : BusEvent
        {
            foreach (var pack in events.Chunk(packSize))
            {
                await using var scope = host.Services.CreateAsyncScope();
                await scope.ServiceProvider.GetRequiredService<IHandler<T>>().HandleAsync(pack, cancellation);
            }
        }

        private async Task<long> EntriesAsync() => (long)(await ScalarAsync("SELECT count(*) FROM activity_fanout.entries"))!;

        private async Task WaitUntilEmptyAsync(string table)
        {
            while (await ScalarAsync($"SELECT 1 FROM activity_fanout.{table} LIMIT 1") is not null)
            {
                await Task.Delay(2, cancellation);
            }
        }

        private async Task<object?> ScalarAsync(string sql)
        {
            await using var command = database.CreateCommand(sql);
            return await command.ExecuteScalarAsync(cancellation);
        }
    }
}
