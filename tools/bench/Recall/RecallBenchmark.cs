using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Weir.Bench.Graph;
using Weir.Contracts;
using Weir.NetworkCrawler;
using Weir.QueryApi;
using Weir.Shared.Rpc;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Recall;

/// <summary>
/// Loads data sets through the public API, and compares the first ten of <c>for_you</c> with three baselines on the
/// likes that were held out. <c>WEIR_RECALL_DATA</c> names a folder to read in place of FilmTrust's, and
/// <c>WEIR_RECALL_SEED</c> another seed.
/// </summary>
internal sealed class RecallBenchmark : IBenchmark
{
    private const int MaxViewers = 1000;
    private const string ItemPrefix = "item-";

    public string Name => "recall";

    public string Summary => "Recall, NDCG and coverage of for_you and three baselines, on real and simulated likes.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        var seed = int.Parse(
            Environment.GetEnvironmentVariable("WEIR_RECALL_SEED") ?? "1", CultureInfo.InvariantCulture);
        var folder = Environment.GetEnvironmentVariable("WEIR_RECALL_DATA")
            ?? Path.Combine(Repository.Root, "..", "shared", "data", "ranking", "filmtrust");

        await using var servers = await OwnServers.StartAsync(durable: false, cancellation);
        if (Directory.Exists(folder))
        {
            await MeasureAsync(report, servers, DataSet.Read(folder, seed), seed, cancellation);
        }
        else
        {
            report.Add("Real likes", $"skipped, because {folder} does not exist");
        }

        await MeasureAsync(report, servers, new PlantedTastes(seed).Make(), seed, cancellation);
    }

    private static async Task MeasureAsync(
        Report report, OwnServers servers, DataSet data, int seed, CancellationToken cancellation)
    {
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        await using var crawler = await ServiceHost.StartAsync<CrawlerDb>(environment, ServiceNames.NetworkCrawler);
        var settings = new Dictionary<string, string?> { ["Services:NetworkCrawler"] = $"{crawler.GrpcAddress}" };
        await using var api = await ServiceHost.StartAsync<QueryDb>(environment, ServiceNames.QueryApi, settings);
        var client = new GraphClient(api.Grpc(TestEnvironment.AdminKey));

        Report.Progress($"Loading {data.Known.Count:N0} likes and {data.Follows.Count:N0} follows of {data.Name}...");
        await LoadAsync(client, data, cancellation);

        var viewers = data.HeldOut.Select(like => like.User).Distinct().Order().ToArray();
        new Random(seed).Shuffle(viewers);
        Dictionary<int, int[]> rankings = [];
        foreach (var viewer in viewers.Take(MaxViewers))
        {
            cancellation.ThrowIfCancellationRequested();
            var page = await client.ListRecommendationsAsync(UserName(viewer));
            rankings[viewer] = [.. page.Items.Take(Accuracy.Length).Select(NumberOf)];
        }

        var weir = Accuracy.Of(data, rankings);
        var baselines = new Baselines(data, Accuracy.Length);
        Compare("most popular", baselines.MostPopular);
        Compare("popular among follows", baselines.PopularAmongFollows);
        Compare("item-kNN", baselines.ItemKnn);

        void Compare(string name, Func<int, int[]> rank)
        {
            var baseline = Accuracy.Of(data, rankings.Keys.ToDictionary(viewer => viewer, rank));
            var isBetter = weir.Recall > baseline.Recall && weir.Ndcg > baseline.Ndcg;
            report.Add($"{data.Name}, beside {name}", $"{weir}", $"{baseline}", "higher recall and NDCG", isBetter);
        }
    }

    private static async Task LoadAsync(GraphClient client, DataSet data, CancellationToken cancellation)
    {
        foreach (var follows in data.Follows.Chunk(Fields.MaxBatchSize))
        {
            await client.WriteAsync(
                RelationshipKind.Follows, follows.Select(pair => (UserName(pair.From), UserName(pair.To))));
        }

        foreach (var likes in data.Known.Chunk(Fields.MaxBatchSize))
        {
            var signals = likes.Select(like => new RecordSignalRequest
            {
                Kind = SignalKind.Like,
                Viewer = UserName(like.User),
                Item = $"{ItemPrefix}{like.Item}",
                OccurredAt = like.At?.ToTimestamp(),
            });
            await client.RecordAsync(signals, cancellation);
        }
    }

    private static string UserName(int user) => $"user:{user}";

    private static int NumberOf(Recommendation item) =>
        int.Parse(item.Item.AsSpan(ItemPrefix.Length), CultureInfo.InvariantCulture);
}
