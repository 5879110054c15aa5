using System.Net.Http.Headers;
using Weir.Contracts;
using Weir.Simulator;
using Weir.TestSupport;

namespace Weir.Bench.Dedup;

/// <summary>
/// Measures the delay that dedup-proxy adds to a timeline. Every page is new to the reader, which is
/// the costly case: it takes 40 look-ups and 80 inserts.
/// </summary>
internal sealed class DedupBenchmark : IBenchmark
{
    private const int RowsPerInsert = 50_000;

    public string Name => "dedup";

    public string Summary => "the delay that dedup-proxy adds to a timeline, beside nginx";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var simulation = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var nginx = await Nginx.StartAsync(simulation.Url, cancellation);

        var reader = simulation.Mastodon.CreateUser();
        using var app = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        app.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Bearer", reader.Token);
        app.DefaultRequestHeaders.Add("User-Agent", "bench");
        var pageBytes = await EndlessTimeline.ServeAsync(simulation, reader, app);

        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        var settings = new Dictionary<string, string?> { ["Mastodon:Upstream"] = simulation.Url.AbsoluteUri };
        await using var proxy = await ServiceProcess.StartAsync(
            environment, ServiceNames.DedupProxy, settings, cancellation);

        var delays = new ProxyDelays(report, app, proxy, simulation.Url, nginx, pageBytes, cancellation);
        await delays.WarmUpAsync();

        await FillStoreAsync(environment, 100_000);
        var smallStoreDelay = await delays.MeasureAsync(stored: 100_000);
        await FillStoreAsync(environment, 1_000_000);
        var largeStoreDelay = await delays.MeasureAsync(stored: 1_000_000);

        // The work for a page is the same in both stores, except for one more level in an index.
        var growth = largeStoreDelay / smallStoreDelay;
        report.Add(
            "Delay to a page of 40, p50, with ten times as many stored",
            $"{growth:F2} times",
            target: "2 times",
            met: growth < 2);
    }

    /// <summary>Replaces what the proxy remembers with this many posts, each with one entry.</summary>
    private static async Task FillStoreAsync(TestEnvironment environment, int posts)
    {
        await environment.QueryAsync<int>("TRUNCATE dedup_proxy.seen_posts, dedup_proxy.seen_entries");
        for (var inserted = 0; inserted < posts; inserted += RowsPerInsert)
        {
            await environment.QueryAsync<int>(
                """
                WITH posts AS (
                    INSERT INTO dedup_proxy.seen_posts (id, first_seen_at, last_seen_at, boosts)
                    SELECT hashint8extended(n, 1), now(), now(), 0 FROM generate_series($1, $2) n
                    RETURNING id)
                INSERT INTO dedup_proxy.seen_entries (post_id, id, kind, timelines, reader_id, position)
                SELECT id, hashint8extended(id, 2), 0, '{1}', id % 50, abs(id) FROM posts
                """,
                inserted + 1,
                inserted + RowsPerInsert);
        }

        await environment.QueryAsync<int>("VACUUM ANALYZE dedup_proxy.seen_posts, dedup_proxy.seen_entries");
        await environment.QueryAsync<int>("CHECKPOINT");
    }
}
