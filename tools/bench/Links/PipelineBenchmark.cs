using System.Diagnostics;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Links;

/// <summary>From Jetstream's socket through every service to a query. Each post has a link, and its author a follower.</summary>
internal sealed class PipelineBenchmark : IBenchmark
{
    private const int Authors = 300;
    private const int UsualEventsPerSecond = 400;

    /// <summary>A tenth of the events are the network's posts with links, as a tenth of Bluesky's are posts.</summary>
    private const int EventsPerPost = 10;

    public string Name => "pipeline";

    public string Summary => "Posts a second from the socket until ranked and in feeds, and the time until a query shows one.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var rig = await BenchStack.StartAsync();
        var (member, authors) = (rig.World.Bluesky.CreateAccount(), rig.World.Bluesky.CreateAccounts(Authors));
        rig.World.Bluesky.OffStream(() => Array.ForEach(authors, author => member.Follow(author)));
        await rig.JoinAsync(member, Authors + 1).WaitAsync(cancellation);
        await using var broker = await BrokerBaseline.StartAsync(rig.Stack.Servers.RabbitMqAt());
        var run = new Run(rig, member, authors, cancellation);

        Report.Progress("Warming up...");
        await run.BurstAsync(10_000);
        await run.LatenciesAsync(UsualEventsPerSecond, probes: 400);

        var roundTrip = await broker.RoundTripsAsync(cancellation);
        foreach (var rate in new[] { UsualEventsPerSecond, 10 * UsualEventsPerSecond })
        {
            var footprint = new Footprint(rig.Stack);
            var (latency, isUsual) = (await run.LatenciesAsync(rate, probes: 300), rate == UsualEventsPerSecond);
            report.Add(
                $"Socket to query, at {rate:N0} events/s",
                Spread(latency),
                Spread(roundTrip),
                isUsual ? "p99 250 ms" : "",
                isUsual ? latency.Percentile(99).TotalMilliseconds < 250 : null);
            if (isUsual)
            {
                footprint.AddTo(report, $"at {rate:N0} events/s");
            }
        }

        var baseline = await broker.MessagesPerSecondAsync(cancellation);
        var flatOut = new Footprint(rig.Stack);
        foreach (var posts in new[] { 10_000, 100_000 })
        {
            var (stored, weighed) = await run.BurstAsync(posts);
            report.Add(
                $"{posts:N0} posts, socket until ranked and in feeds",
                $"{Report.Rate(posts, stored)} ({Report.Rate(posts, weighed)} until weighed too)",
                $"{baseline:N0}/s",
                "2,000/s, a quarter",
                posts / stored.TotalSeconds >= Math.Max(2000, baseline / 4));
        }

        flatOut.AddTo(report, "in those bursts");
    }

    private static string Spread(Timings timings) => $"p50 {Report.Time(timings.Median)}, p99 {Report.Time(timings.Percentile(99))}";

    private sealed class Run(BenchStack rig, Account member, Account[] authors, CancellationToken cancellation)
    {
        private const string Ranked = "SELECT count(*) FROM query_api.shares";
        private const string InFeeds = "SELECT count(*) FROM activity_fanout.timelines";
        private const string Weighed = "SELECT count(*) FROM network_crawler.signal_receipts";

        /// <summary>How long until every post is ranked and in the feed, and until the crawler has counted every share too.</summary>
        public async Task<(TimeSpan Stored, TimeSpan Weighed)> BurstAsync(int posts)
        {
            var (bluesky, random, site) = (rig.World.Bluesky, new Random(1), $"{Fresh.Name()}.example");
            var last = bluesky.OffStream(() => Enumerable.Range(0, posts)
                .Select(i => authors[i % Authors].Share($"https://{site}/story-{(int)(Math.Pow(random.NextDouble(), 3) * posts / 3)}"))
                .ToList())[^1];
            var burst = new Burst([.. bluesky.History.TakeLast(posts)]);
            await rig.World.Jetstream.SendAsync(burst, times: 0);
            var (ranked, inFeeds, weighed) = (await CountAsync(Ranked), await CountAsync(InFeeds), await CountAsync(Weighed));

            var started = Stopwatch.GetTimestamp();
            await rig.World.Jetstream.SendAsync(burst);
            await UntilAsync(Ranked, ranked + posts);
            await UntilAsync(InFeeds, inFeeds + posts);
            var stored = Stopwatch.GetElapsedTime(started);
            await UntilAsync(Weighed, weighed + posts);
            var all = Stopwatch.GetElapsedTime(started);

            var feed = await new FeedService.FeedServiceClient(rig.Stack.Grpc())
                .ListFeedAsync(new() { Viewer = member.Did, PageSize = 100 }, cancellationToken: cancellation);
            return feed.Activities.Any(activity => activity.Item == last.Uri)
                ? (stored, all)
                : throw new InvalidOperationException("The last post is not in the feed.");
        }

        public async Task<Timings> LatenciesAsync(int eventsPerSecond, int probes)
        {
            using var done = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            var traffic = Task.Run(() => KeepStreamingAsync(eventsPerSecond, done.Token), done.Token);

            // The probe's link is the newest for its author's one follower, so asking for it costs an ordinary query.
            var (links, viewer, author) = (new LinkService.LinkServiceClient(rig.Stack.Grpc()), Fresh.Did(), authors[0]);
            await new RelationshipService.RelationshipServiceClient(rig.Stack.Grpc()).WriteRelationshipAsync(
                new() { Kind = RelationshipKind.Follows, From = viewer, To = author.Did }, cancellationToken: cancellation);
            var request = new ListTopLinksRequest { Viewer = viewer, Order = LinkOrder.Newest, PageSize = 3 };
            var timings = await Timings.MeasureAsync(
                0,
                probes,
                async _ =>
                {
                    var url = $"https://probe.example/{Fresh.Name()}";
                    author.Share(url);
                    do
                    {
                        await Task.Delay(10, cancellation);
                    }
                    while ((await links.ListTopLinksAsync(request, cancellationToken: cancellation)).Links.All(link => link.Url != url));
                },
                cancellation);
            await done.CancelAsync();
            await traffic.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return timings;
        }

        /// <summary>It goes by the clock, so that the rate holds even when a tick is late.</summary>
        private async Task KeepStreamingAsync(int eventsPerSecond, CancellationToken done)
        {
            var (stranger, site, started) = (rig.World.Bluesky.CreateAccount(), $"{Fresh.Name()}.example", Stopwatch.GetTimestamp());
            using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(5));
            for (var sent = 0; await timer.WaitForNextTickAsync(done);)
            {
                for (; sent * EventsPerPost < Stopwatch.GetElapsedTime(started).TotalSeconds * eventsPerSecond; sent++)
                {
                    var post = authors[1 + (sent % (Authors - 1))].Share($"https://{site}/{sent}");
                    Enumerable.Range(1, EventsPerPost - 1).ToList().ForEach(_ => stranger.Like(post));
                }
            }
        }

        private async Task<long> CountAsync(string sql) => (await rig.Stack.QueryAsync<long>(sql))[0];

        private async Task UntilAsync(string sql, long count)
        {
            for (long missing; (missing = count - await CountAsync(sql)) > 0;)
            {
                // Counting is work too, so it is done seldom while much is left.
                await Task.Delay((int)Math.Clamp(missing / 20, 100, 2000), cancellation);
            }
        }
    }
}
