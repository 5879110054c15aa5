using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Servers;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Links;

/// <summary>
/// Times a member's first page of top links through the real services, while posts keep arriving.
/// The baseline is the same ranking in plain SQL.
/// </summary>
internal sealed class TopLinksBenchmark : IBenchmark
{
    private const int FullSizeFollows = 1000;
    private const int PostsPerSecond = 100;
    private const int PostsPerBatch = 5;

    public string Name => "top-links";

    public string Summary => "Top links for 1,000 + 50,000 accounts over 1,000,000 shares, and at a tenth of that.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await MeasureAsync(report, FullSizeFollows / 10, cancellation);
        await MeasureAsync(report, FullSizeFollows, cancellation);
    }

    private static async Task MeasureAsync(Report report, int follows, CancellationToken cancellation)
    {
        await using var bench = await BenchStack.StartAsync();
        var stack = bench.Stack;
        var data = new TopLinksData(stack, follows);
        await data.SeedAsync();
        await using var bus = await BusProbe.StartAsync(
            stack.Servers.RabbitMqAt(ServerAddresses.DefaultName), record: false);

        var links = new LinkService.LinkServiceClient(stack.Grpc());
        var request = new ListTopLinksRequest { Viewer = data.Member };
        var firstPage = await links.ListTopLinksAsync(request, cancellationToken: cancellation);
        var expected = await data.RankInSqlAsync();
        if (expected.Count != 20 || !firstPage.Links.Select(link => link.Url).SequenceEqual(expected))
        {
            throw new InvalidOperationException("The ranking is not the one that SQL gives.");
        }

        Report.Progress($"Asking for pages over {data.Shares:N0} shares...");
        using var stopPosting = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var posting = KeepPostingAsync(bus, data.Accounts, stopPosting.Token);
        var footprint = new Footprint(stack);

        var (afresh, readersOrder) = await Timings.MeasureInTurnsAsync(
            warmUps: 200,
            runs: 300,
            run => RankAfreshAsync(LinkOrder.Unspecified, run),
            run => RankAfreshAsync(LinkOrder.Best, run),
            cancellation);
        var repeated = await Timings.MeasureAsync(
            warmUps: 200, runs: 1500, _ => links.ListTopLinksAsync(request).ResponseAsync, cancellation);
        footprint.AddTo(report, $"{data.Shares:N0} shares", ServiceNames.QueryApi);
        var plain = await Timings.MeasureAsync(warmUps: 1, runs: 3, _ => data.RankInSqlAsync(), cancellation);
        await stopPosting.CancelAsync();
        await posting.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        AddRow("asked again and again", repeated);
        AddRow("ranked afresh", afresh);
        var ratio = readersOrder.Median / afresh.Median;
        report.Add(
            $"The reader's order, {data.Shares:N0} shares, ranked afresh",
            $"{readersOrder.MedianAndP99} ({ratio:0.00} times as long)",
            baseline: Report.Time(afresh.Median),
            target: follows == FullSizeFollows ? "1.5 times" : "",
            met: follows == FullSizeFollows ? ratio <= 1.5 : null);

        // Each run has its own window, so none can reuse another's ranking. All windows hold the same shares.
        Task RankAfreshAsync(LinkOrder order, int run)
        {
            var unique = new ListTopLinksRequest(request) { Order = order, WindowHours = 25 + run };
            return links.ListTopLinksAsync(unique, cancellationToken: CancellationToken.None).ResponseAsync;
        }

        void AddRow(string how, Timings timings)
        {
            var speedup = plain.Median / timings.Median;
            var hasTarget = follows == FullSizeFollows;
            report.Add(
                $"Top links, {data.Accounts:N0} accounts, {data.Shares:N0} shares, {how}",
                $"{timings.MedianAndP99} ({speedup:0}x)",
                baseline: Report.Time(plain.Median),
                target: hasTarget ? "10x, p99 50 ms" : "",
                met: hasTarget ? speedup >= 10 && timings.Percentile(99).TotalMilliseconds < 50 : null);
        }
    }

    private static async Task KeepPostingAsync(BusProbe bus, int accounts, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / PostsPerSecond) * PostsPerBatch);
        var random = new Random(1);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            List<PostCreated> posts = [];
            while (posts.Count < PostsPerBatch)
            {
                posts.Add(PostWithNewLink($"did:example:{random.Next(1, accounts)}"));
            }

            await bus.PublishAsync(posts);
        }
    }

    private static PostCreated PostWithNewLink(string author) => new()
    {
        Uri = $"at://{author}/app.bsky.feed.post/{Fresh.Name()}",
        Author = author,
        Kind = PostKind.Post,
        Revision = "1",
        CreatedAt = DateTimeOffset.UtcNow,
        Origin = PostOrigin.Live,
        Links = [new PostLink($"https://live.example/{Fresh.Name()}", "Live")],
    };
}
