using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Weir.Contracts;
using Weir.Simulator;
using Weir.Simulator.Faults;
using Weir.Simulator.Mastodon;
using Weir.TestSupport;

namespace Weir.Bench.Dedup;

/// <summary>Every page is new to the reader, which is the costly case: 40 look-ups and 80 inserts.</summary>
internal sealed class DedupBenchmark : IBenchmark
{
    private const int PageSize = 40;
    private const int FirstWarmUps = 2000;
    private const int WarmUps = 100;

    /// <summary>Few enough that what they add leaves the smaller store near its size.</summary>
    private const int Runs = 1000;

    public string Name => "dedup";

    public string Summary => "the delay that dedup-proxy adds to a timeline, beside nginx";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var simulation = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var nginx = await Nginx.StartAsync(simulation.Url, cancellation);
        var reader = simulation.Mastodon.CreateUser();
        using var app = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        app.DefaultRequestHeaders.Authorization = new("Bearer", reader.Token);
        app.DefaultRequestHeaders.Add("User-Agent", "bench");
        var pageBytes = await ServeEndlessTimelineAsync(simulation, reader, app);

        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        var settings = new Dictionary<string, string?> { ["Mastodon:Upstream"] = simulation.Url.AbsoluteUri };
        await using var proxy = await ServiceProcess.StartAsync(environment, ServiceNames.DedupProxy, settings, cancellation);
        await MeasureAsync(proxy.Http, PageSize, FirstWarmUps);
        await MeasureAsync(proxy.Http, 1);

        var delays = new List<TimeSpan>();
        foreach (var stored in new[] { 100_000, 1_000_000 })
        {
            await StoreAsync(environment, stored);
            var (before, cpuBefore) = (await DecidedAsync(), proxy.CpuTime);
            var (filtered, direct) = (await MeasureAsync(proxy.Http, PageSize), await MeasureAsync(simulation.Url, PageSize));
            var passed = nginx is null ? null : await MeasureAsync(nginx.Url, PageSize);
            var after = await DecidedAsync();
            var (sum, count) = (after.Milliseconds - before.Milliseconds, after.Entries - before.Entries);
            if (count != (WarmUps + Runs) * PageSize)
            {
                throw new InvalidDataException($"The proxy decided on only {count} entries, so it let some through unfiltered.");
            }

            var (cpu, pages) = (proxy.CpuTime - cpuBefore, WarmUps + Runs);
            report.Add(
                $"dedup-proxy, {stored:N0} stored", $"{Report.Time(cpu / pages)} of CPU a page, {proxy.PrivateMebibytes:0} MiB private");

            var (single, singleDirect) = (await MeasureAsync(proxy.Http, 1), await MeasureAsync(simulation.Url, 1));
            var alone = TimeSpan.FromMilliseconds(((await DecidedAsync()).Milliseconds - after.Milliseconds) / (WarmUps + Runs));
            delays.Add(filtered.Median - direct.Median);
            Add("A decision within a page, mean", TimeSpan.FromMilliseconds(sum / count), null, 1);
            Add("A decision on its own, as in a stream, mean", alone, null, 1);
            Add("Delay to a page of 1, p50", single.Median - singleDirect.Median, null, null);
            foreach (var (percentile, target) in new[] { (50, 5), (99, 15) })
            {
                var own = direct.Percentile(percentile);
                Add(
                    $"Delay to a page of 40 ({pageBytes / 1000} kB), p{percentile}",
                    filtered.Percentile(percentile) - own,
                    passed?.Percentile(percentile) - own,
                    target);
            }

            void Add(string work, TimeSpan measured, TimeSpan? baseline, int? target) => report.Add(
                $"{work}, {stored:N0} stored",
                Report.Time(measured),
                baseline is { } delay ? $"{Report.Time(delay)} (nginx)" : "",
                target is null ? "" : $"{target} ms",
                target is null ? null : measured.TotalMilliseconds < target);
        }

        // The work for a page is the same, but for one more level in an index.
        var growth = delays[1] / delays[0];
        report.Add("Delay to a page of 40, p50, with ten times as many stored", $"{growth:F2} times", "", "2 times", growth < 2);

        Task<Timings> MeasureAsync(Uri server, int limit, int warmUps = WarmUps) =>
            Timings.MeasureAsync(warmUps, Runs, _ => ReadAsync(app, $"{server}api/v1/timelines/home?limit={limit}"), cancellation);

        async Task<(double Milliseconds, double Entries)> DecidedAsync() =>
            (await proxy.MetricAsync("dedup_latency_ms_sum"), await proxy.MetricAsync("posts_seen_total"));
    }

    private static async Task ReadAsync(HttpClient app, string url)
    {
        await using var body = await app.GetStreamAsync(url);
        await body.CopyToAsync(Stream.Null);
    }

    /// <summary>Answers at once, with a real page whose ids and URIs are new each time.</summary>
    private static async Task<int> ServeEndlessTimelineAsync(Simulation simulation, MastodonUser reader, HttpClient app)
    {
        var (friend, stranger) = (simulation.Mastodon.CreateUser(), simulation.Mastodon.CreateUser());
        reader.Follow(friend);
        var text = string.Join(' ', Enumerable.Repeat("A sentence of a status, with a #tag and https://example.com/a/link.", 7));
        for (var index = 0; index < PageSize; index++)
        {
            _ = index % 2 == 0 ? friend.Post(text) : friend.Boost(stranger.Post(text));
        }

        var statuses = JsonNode.Parse(await app.GetStringAsync($"{simulation.Url}api/v1/timelines/home?limit={PageSize}"))!.AsArray();
        foreach (var status in statuses.SelectMany(status => new[] { status, status!["reblog"] }).OfType<JsonNode>())
        {
            (status["id"], status["uri"]) = ($"{status["id"]}~", $"{status["uri"]}~");
        }

        var unescaped = new JsonSerializerOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        var (page, one, serial) = (statuses.ToJsonString(unescaped), $"[{statuses[0]!.ToJsonString(unescaped)}]", 0);
        simulation.Faults.Inject(http => Fault.Json(Renewed(http.Request.Query["limit"] == "1" ? one : page))(http), "/timelines/home");
        return Renewed(page).Length;

        string Renewed(string json) => json.Replace("~", $"{++serial:D8}");
    }

    private static async Task StoreAsync(TestEnvironment environment, int count)
    {
        const int AtOnce = 50_000;
        await environment.QueryAsync<int>("TRUNCATE dedup_proxy.seen_posts, dedup_proxy.seen_entries");
        for (var first = 0; first < count; first += AtOnce)
        {
            await environment.QueryAsync<int>(
                """
                WITH posts AS (
                    INSERT INTO dedup_proxy.seen_posts (id, first_seen_at, last_seen_at, boosts)
                    SELECT hashint8extended(n, 1), now(), now(), 0 FROM generate_series($1, $2) n RETURNING id)
                INSERT INTO dedup_proxy.seen_entries (post_id, id, kind, timelines) SELECT id, hashint8extended(id, 2), 0, '{1}' FROM posts
                """,
                first + 1,
                first + AtOnce);
        }

        await environment.QueryAsync<int>("VACUUM ANALYZE dedup_proxy.seen_posts, dedup_proxy.seen_entries");
        await environment.QueryAsync<int>("CHECKPOINT");
    }
}
