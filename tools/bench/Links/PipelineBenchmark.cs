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
    private const int EventsPerSecond = 400;

    public string Name => "pipeline";

    public string Summary => "Posts a second from the socket until ranked and in feeds, and the time until a query shows one.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var rig = await BenchStack.StartAsync();
        var (member, authors) = (rig.World.Bluesky.CreateAccount(), rig.World.Bluesky.CreateAccounts(Authors));
        rig.World.Bluesky.OffStream(() => Array.ForEach(authors, author => member.Follow(author)));
        await rig.JoinAsync(member, Authors + 1);
        await using var broker = await BrokerBaseline.StartAsync(rig.Stack.Servers.RabbitMqAt(Servers.ServerAddresses.DefaultName));

        Report.Progress("Warming up...");
        await BurstAsync(rig, member, authors, 5000);
        await LatenciesAsync(rig, member, authors, 100, cancellation);
        var latency = await LatenciesAsync(rig, member, authors, 200, cancellation);
        var roundTrip = await broker.RoundTripsAsync(cancellation);
        report.Add(
            $"Socket to query, at {EventsPerSecond} events/s",
            $"p50 {Report.Time(latency.Median)}, p99 {Report.Time(latency.Percentile(99))}",
            $"p50 {Report.Time(roundTrip.Median)}, p99 {Report.Time(roundTrip.Percentile(99))}",
            "p99 250 ms",
            latency.Percentile(99).TotalMilliseconds < 250);

        var baseline = await broker.MessagesPerSecondAsync(cancellation);
        foreach (var posts in new[] { 5000, 50_000 })
        {
            var rate = posts / (await BurstAsync(rig, member, authors, posts)).TotalSeconds;
            report.Add(
                $"{posts:N0} posts, socket until ranked and in feeds",
                $"{rate:N0}/s",
                $"{baseline:N0}/s",
                "2,000/s, a quarter",
                rate >= Math.Max(2000, baseline / 4));
        }
    }

    private static async Task<TimeSpan> BurstAsync(BenchStack rig, Account member, Account[] authors, int posts)
    {
        var (bluesky, random, site) = (rig.World.Bluesky, new Random(1), $"{Fresh.Name()}.example");
        var last = bluesky.OffStream(() => Enumerable.Range(0, posts)
            .Select(i => authors[i % Authors].Share($"https://{site}/story-{(int)(Math.Pow(random.NextDouble(), 3) * posts / 3)}"))
            .ToList())[^1];
        var burst = new Burst([.. bluesky.History.TakeLast(posts)]);
        var before = await CountsAsync(rig.Stack);

        var started = Stopwatch.GetTimestamp();
        await rig.World.Jetstream.SendAsync(burst);
        var feeds = new FeedService.FeedServiceClient(rig.Stack.Grpc());
        while (await CountsAsync(rig.Stack) is var now
            && (now.Shares < before.Shares + posts || now.Activities < before.Activities + posts))
        {
            // Counting is work too, so it is done seldom.
            await Task.Delay(Stopwatch.GetElapsedTime(started) < TimeSpan.FromMinutes(10)
                ? 250
                : throw new TimeoutException("The posts never arrived."));
        }

        var took = Stopwatch.GetElapsedTime(started);
        var feed = await feeds.ListFeedAsync(new() { Viewer = member.Did, PageSize = 100 });
        return feed.Activities.Any(activity => activity.Item == last.Uri)
            ? took
            : throw new InvalidOperationException("The last post is not in the feed.");
    }

    private static async Task<(long Shares, long Activities)> CountsAsync(WeirStack stack)
    {
        var counts = await stack.QueryAsync<long[]>(
            "SELECT ARRAY[(SELECT count(*) FROM query_api.shares), (SELECT count(*) FROM activity_fanout.activities)]");
        return (counts[0][0], counts[0][1]);
    }

    /// <summary>
    /// A tenth of the events are the network's posts with links, as a tenth of Bluesky's are posts. The rest are strangers'.
    /// </summary>
    private static async Task<Timings> LatenciesAsync(
        BenchStack rig, Account member, Account[] authors, int probes, CancellationToken cancellation)
    {
        using var done = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var background = Task.Run(
            async () =>
            {
                var stranger = rig.World.Bluesky.CreateAccount();
                using var timer = new PeriodicTimer(TimeSpan.FromSeconds(10.0 / EventsPerSecond));
                for (var tick = 0; await timer.WaitForNextTickAsync(done.Token); tick++)
                {
                    var post = authors[tick % Authors].Share($"https://steady.example/{tick}");
                    Enumerable.Range(0, 9).ToList().ForEach(_ => stranger.Like(post));
                }
            },
            done.Token);

        // The probe's link is the newest for its author's one follower, so asking for it costs an ordinary query.
        var (links, viewer, author) = (new LinkService.LinkServiceClient(rig.Stack.Grpc()), Fresh.Did(), member.Follows()[0]);
        await new RelationshipService.RelationshipServiceClient(rig.Stack.Grpc())
            .WriteRelationshipAsync(
                new() { Kind = RelationshipKind.Follows, From = viewer, To = author.Did }, cancellationToken: cancellation);
        var request = new ListTopLinksRequest { Viewer = viewer, Order = LinkOrder.Newest, PageSize = 3 };
        var timings = await Timings.MeasureAsync(
            0,
            probes,
            async _ =>
            {
                var url = $"https://probe.example/{Fresh.Name()}";
                author.Share(url);
                while ((await links.ListTopLinksAsync(request, cancellationToken: cancellation)).Links.All(link => link.Url != url))
                {
                    await Task.Delay(5, cancellation);
                }
            },
            cancellation);
        await done.CancelAsync();
        await background.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return timings;
    }
}
