using Microsoft.Extensions.DependencyInjection;
using Weir.Contracts;
using Weir.NetworkCrawler;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.QueryApi;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.TestSupport;
using Weir.V1;
using static Weir.Bench.Graph.PowerLawGraph;

namespace Weir.Bench.Graph;

/// <summary>query-api and the crawler in this process, on durable servers, with real gRPC between them. Times are medians.</summary>
internal sealed class GraphBenchmark : IBenchmark
{
    private const int Accounts = 44_000;
    private const int BatchSize = 2000;

    public string Name => "graph";

    public string Summary => "Viewers' state, traversal, writes, signals and a for_you page, on 5 million edges.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        await using var crawler = await ServiceHost.StartAsync<CrawlerDb>(
            environment, ServiceNames.NetworkCrawler, new() { ["Similarity:MinEngagers"] = "1000" });
        await using var api = await ServiceHost.StartAsync<QueryDb>(
            environment, ServiceNames.QueryApi, new() { ["Services:NetworkCrawler"] = crawler.GrpcAddress.AbsoluteUri });
        Report.Progress("Seeding the graph...");
        report.Add("Edges", $"{await SeedAsync(environment, Accounts):N0}");

        var run = new Run(report, api, cancellation);
        await run.MemoryAndColdLoadsAsync();
        await run.WarmReadsAsync();
        await run.PagesAsync();
        await run.BlocksAsync(crawler);
        await run.WritesAsync();
    }

    private sealed class Run(Report report, ServiceHost api, CancellationToken cancellation)
    {
        private readonly ViewerStore _viewers = api.Get<ViewerStore>();
        private readonly Neighborhoods _graph = api.Get<Neighborhoods>();
        private readonly Grpc.Core.CallInvoker _calls = api.Grpc(TestEnvironment.AdminKey);
        private readonly Random _random = new(1);

        public async Task MemoryAndColdLoadsAsync()
        {
            await Timings.MeasureAsync(0, 2000, i => LoadAsync(Account(1 + i)), cancellation);
            var before = GC.GetTotalMemory(forceFullCollection: true);
            var cold = await Timings.MeasureAsync(0, MedianViewers, i => LoadAsync(Account(Accounts + 1 + i)), cancellation);
            var megabytes = (GC.GetTotalMemory(forceFullCollection: true) - before) / 1e6;

            Add("Loading a viewer's state cold", cold.Median, TimeSpan.FromMilliseconds(5));
            report.Add($"{MedianViewers:N0} warm viewers of 50 follows", $"{megabytes:0.0} MB", target: "15 MB", met: megabytes < 15);

            async Task LoadAsync(string did) => await _viewers.InterestsOfAsync(await _viewers.OpenAsync(did));
        }

        public async Task WarmReadsAsync()
        {
            var (did, other) = (Fresh.Did(), Fresh.Did());
            await WriteAsync(RelationshipKind.Follows, Enumerable.Range(1, 500).Select(n => (did, Account(n))));
            await WriteAsync(RelationshipKind.Blocked, Enumerable.Range(1000, 100).Select(n => (did, Account(n))));
            await WriteAsync(RelationshipKind.Follows, Enumerable.Range(1, 300).Select(n => (other, Account(n))));
            await new SimilarityService.SimilarityServiceClient(_calls)
                .RecomputeSimilarityAsync(new() { Item = "item-1" }, cancellationToken: cancellation);
            var (viewer, smaller, now) = (await _viewers.OpenAsync(did), await _viewers.OpenAsync(other), DateTimeOffset.UtcNow);
            var viewerId = AccountId.Of(did);
            var creator = AccountId.Of(Account(7));
            var item = ItemId.Of("item-1");

            await WarmAsync("Blocked set of 100", 100, async () => (await _viewers.GetCachedAsync(viewerId)).Blocked.Count(id => id.Value != 0));
            await WarmAsync("Follows of 500", 500, async () => (await _viewers.GetCachedAsync(viewerId)).Follows.Count(id => id.Value != 0));
            await WarmAsync("One weight", 5, async () => (await _viewers.InterestsOfAsync(viewer)).InteractionWith(creator, now));
            await WarmAsync(
                "Top 50 of 300", 200, async () => (await _viewers.InterestsOfAsync(smaller)).Favourites(smaller.Follows, 50).ToArray().Length);
            await WarmAsync("An item's similar items", 100, async () => (await _graph.SimilarItemsAsync(item)).Ids.Length);
            foreach (var (depth, limit) in new[] { (1, 2000), (2, 10_000) })
            {
                await WarmAsync($"Traversal to depth {depth}", limit, async () => (await new Traversal(depth).WalkAsync(
                    viewerId,
                    nodes => _graph.HeaviestAsync(RelationshipKind.Follows, nodes, Neighborhoods.DefaultEdgesPerNode),
                    node => !viewer.Blocked.Contains(node),
                    now)).Nodes.Count);
            }

            await WarmAsync(
                "Social proof",
                10_000,
                async () => (await SocialProof.ComputeAsync(_graph, viewerId, account => !viewer.Blocked.Contains(account), now)).Best(200, _ => true).Length);
        }

        public async Task PagesAsync()
        {
            var items = new RecommendationService.RecommendationServiceClient(_calls);
            var pages = await Timings.MeasureAsync(
                400,
                400,
                async i =>
                    Require((await items.ListRecommendationsAsync(new() { Viewer = Account(Accounts + 1 + (i % 20)) })).Items.Count == 20),
                cancellation);
            Add("A for_you page through gRPC", pages.Median, TimeSpan.FromMilliseconds(25));
        }

        /// <summary>Each block undoes a follow and 20 likes.</summary>
        public async Task BlocksAsync(ServiceHost crawler)
        {
            const int WarmUps = 700, Runs = 300;
            (string Viewer, string Maker)[] pairs =
                [.. Enumerable.Range(1, 2 * (WarmUps + Runs)).Select(n => (Account(Accounts + n), Fresh.Did()))];
            foreach (var some in pairs.Chunk(100))
            {
                var likes = some.SelectMany(pair => Enumerable.Repeat(pair, 20)).Select(pair =>
                    new RecordSignalRequest { Kind = SignalKind.Like, Viewer = pair.Viewer, Creator = pair.Maker, Item = Fresh.Name() });
                await new SignalService.SignalServiceClient(_calls)
                    .BatchRecordSignalsAsync(new() { Requests = { likes } }, cancellationToken: cancellation);
                await WriteAsync(RelationshipKind.Follows, some);
            }

            var throughGrpc = await TimeAsync(pairs[..(WarmUps + Runs)], pair => WriteAsync(RelationshipKind.Blocked, [pair]));
            var inTheCrawler = await TimeAsync(pairs[(WarmUps + Runs)..], BlockAsync);
            Add("A block with 20 engaged items", inTheCrawler, TimeSpan.FromMilliseconds(5));
            report.Add("The same through gRPC", Report.Time(throughGrpc));

            async Task BlockAsync((string Viewer, string Maker) pair)
            {
                await using var scope = crawler.Services.CreateAsyncScope();
                var block = new EdgeWrite(new(RelationshipKind.Blocked, pair.Viewer, pair.Maker), DateTimeOffset.UtcNow);
                var db = scope.ServiceProvider.GetRequiredService<CrawlerDb>();
                var writer = scope.ServiceProvider.GetRequiredService<EdgeWriter>();
                await db.WithAccountsLockedAsync(
                    [block.Key.FromId],
                    locked => writer.WriteAsync(locked, [block], EdgeOrigins.Api, cancellation),
                    cancellation);
            }

            // The timed blocks come 20 ms apart, so that none waits for the events and the change of filter that the last one set off.
            async Task<TimeSpan> TimeAsync((string, string)[] blocks, Func<(string, string), Task> block)
            {
                List<TimeSpan> times = [];
                foreach (var pair in blocks)
                {
                    await Task.Delay(times.Count < WarmUps ? 0 : 20, cancellation);
                    times.Add((await Timings.MeasureAsync(0, 1, _ => block(pair), cancellation)).Median);
                }

                return new Timings(times.Skip(WarmUps)).Median;
            }
        }

        public async Task WritesAsync()
        {
            var signals = new SignalService.SignalServiceClient(_calls);
            foreach (var kind in new[] { RelationshipKind.Saved, RelationshipKind.Follows })
            {
                var writes = await Timings.MeasureAsync(
                    10,
                    20,
                    _ => WriteAsync(
                        kind,
                        Batch().Select(from =>
                            (from, kind == RelationshipKind.Saved ? Item() : Account(Accounts + 1 + _random.Next(MedianViewers))))),
                    cancellation);
                Add($"Explicit writes ({kind}), batched, each", writes.Median / BatchSize, TimeSpan.FromMicroseconds(50));
            }

            var batches = await Timings.MeasureAsync(
                10,
                20,
                _ => signals.BatchRecordSignalsAsync(
                    new()
                    {
                        Requests =
                        {
                            Batch().Select(viewer => new RecordSignalRequest { Kind = SignalKind.View, Viewer = viewer, Item = Item() }),
                        },
                    }).ResponseAsync,
                cancellation);
            var rate = BatchSize / batches.Median.TotalSeconds;
            report.Add("Signals, batched", $"{rate:N0}/s", target: "10,000/s", met: rate >= 10_000);
        }

        private static void Require(bool holds) => _ = holds ? 0 : throw new InvalidOperationException("The work gave no result.");

        /// <summary>The viewers of a batch: 200 active accounts with ten entries each.</summary>
        private IEnumerable<string> Batch() =>
            Enumerable.Range(0, BatchSize / 10).Select(_ => Account(1 + _random.Next(Accounts)))
                .SelectMany(viewer => Enumerable.Repeat(viewer, 10));

        private string Item() => $"item-{1 + (int)(Math.Pow(_random.NextDouble(), 3) * Accounts * 5)}";

        private Task<Google.Protobuf.WellKnownTypes.Empty> WriteAsync(RelationshipKind kind, IEnumerable<(string From, string To)> edges) =>
            new RelationshipService.RelationshipServiceClient(_calls).BatchWriteRelationshipsAsync(
                new()
                {
                    Requests = { edges.Select(edge => new WriteRelationshipRequest { Kind = kind, From = edge.From, To = edge.To }) },
                }).ResponseAsync;

        private async Task WarmAsync(string work, int limitMicroseconds, Func<Task<double>> read) => Add(
            work,
            (await Timings.MeasureAsync(500, 500, async _ => Require(await read() > 0), cancellation)).Median,
            TimeSpan.FromMicroseconds(limitMicroseconds));

        private void Add(string work, TimeSpan took, TimeSpan limit) =>
            report.Add(work, Report.Time(took), target: Report.Time(limit), met: took < limit);
    }
}
