using Weir.Contracts;
using Weir.NetworkCrawler;
using Weir.QueryApi;
using Weir.TestSupport;

namespace Weir.Bench.Graph;

/// <summary>
/// Measures reads and writes of the graph. It runs query-api and the crawler in this process, on
/// durable servers and with real gRPC between them. All times are medians.
/// </summary>
internal sealed class GraphBenchmark : IBenchmark
{
    public string Name => "graph";

    public string Summary => "Viewers' state, traversal, writes, signals and a for_you page, on 5 million edges.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);

        var crawlerSettings = new Dictionary<string, string?> { ["Similarity:MinEngagers"] = "1000" };
        await using var crawler = await ServiceHost.StartAsync<CrawlerDb>(
            environment, ServiceNames.NetworkCrawler, crawlerSettings);
        var apiSettings = new Dictionary<string, string?>
        {
            ["Services:NetworkCrawler"] = crawler.GrpcAddress.AbsoluteUri,
        };
        await using var api = await ServiceHost.StartAsync<QueryDb>(environment, ServiceNames.QueryApi, apiSettings);

        Report.Progress("Seeding the graph...");
        var edges = await PowerLawGraph.SeedAsync(environment);
        report.Add("Edges", $"{edges:N0}");

        var client = new GraphClient(api.Grpc(TestEnvironment.AdminKey));
        var reads = new GraphReads(report, api, client, cancellation);
        await reads.MeasureColdLoadsAsync();
        await reads.MeasureWarmReadsAsync();
        await reads.MeasurePagesAsync();

        await new GraphBlocks(report, crawler, client, cancellation).MeasureAsync();

        var writes = new GraphWrites(report, client, cancellation);
        await writes.MeasureRelationshipsAsync();
        await writes.MeasureSignalsAsync();
    }
}
