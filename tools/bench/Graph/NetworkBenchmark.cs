using System.Diagnostics;
using Weir.Contracts;
using Weir.NetworkCrawler;
using Weir.Shared.Ids;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Graph;

/// <summary>
/// Times the crawler from having stored a member's last follow list until their network is ready and
/// in the filter. The baseline only counts each account's sources, in plain SQL.
/// </summary>
internal sealed class NetworkBenchmark : IBenchmark
{
    private const int FullSizeFollows = 1000;
    private const int FollowsEach = 1000;

    private const string PlainCount =
        "SELECT to_id FROM plain_follows GROUP BY to_id HAVING count(*) >= 2 ORDER BY count(*) DESC LIMIT 50000";

    public string Name => "network";

    public string Summary =>
        "Deriving the second degree of 1,000 follows of 1,000 follows each, and at a tenth of that.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await MeasureAsync(report, servers, FullSizeFollows / 10, cancellation);
        await MeasureAsync(report, servers, FullSizeFollows, cancellation);
    }

    private static async Task MeasureAsync(
        Report report, OwnServers servers, int follows, CancellationToken cancellation)
    {
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        await using var crawler = await ServiceHost.StartAsync<CrawlerDb>(environment, ServiceNames.NetworkCrawler);
        var member = Fresh.Did();
        await SeedAsync(environment, member, follows);
        var plain = await Timings.MeasureAsync(
            warmUps: 0, runs: 3, _ => environment.QueryAsync<long>(PlainCount), cancellation);

        var started = Stopwatch.GetTimestamp();
        await environment.QueryAsync<int>("UPDATE network_crawler.members SET is_stale = true");
        var networks = new NetworkService.NetworkServiceClient(crawler.Grpc());
        var network = await Eventually.Until(
            () => networks.GetNetworkAsync(new GetNetworkRequest { Viewer = member }).ResponseAsync,
            found => found.State == NetworkState.Ready);
        await Eventually.True(
            async () => await environment.Redis.SetLengthAsync("weir:filter") >= network.SecondDegree);
        var elapsed = Stopwatch.GetElapsedTime(started);

        var hasTarget = follows == FullSizeFollows;
        report.Add(
            $"{follows:N0} follows of {FollowsEach:N0} each: "
                + $"{network.SecondDegree:N0} stored and in the filter, {network.CutByCap:N0} cut",
            Report.Time(elapsed),
            baseline: $"{Report.Time(plain.Median)} to count only",
            target: hasTarget ? "5 s" : "",
            met: hasTarget ? elapsed.TotalSeconds < 5 : null);

        var bytes = await environment.QueryAsync<long>("SELECT pg_total_relation_size('network_crawler.networks')");
        report.Add(
            $"Storage for that second degree of {network.SecondDegree:N0}",
            $"{bytes[0] / 1e6:0.00} MB",
            baseline: hasTarget ? "about 10 MB in release 1.0" : "",
            target: hasTarget ? "1 MB" : "",
            met: hasTarget ? bytes[0] <= 1e6 : null);
    }

    /// <summary>Stores a member whose follows' lists have all been read, but whose network is not derived.</summary>
    private static async Task SeedAsync(TestEnvironment environment, string member, int follows)
    {
        var accounts = follows * 400;
        var memberId = NameId.Of(member);
        await environment.QueryAsync<int>(
            $"""
            SELECT 1 FROM setseed(0.5);
            SET search_path = network_crawler, public;

            CREATE TEMPORARY TABLE people AS
            SELECT n, 'did:plc:' || n AS did, {SeedSql.NameId("'did:plc:' || n")} AS id
            FROM generate_series(1, {accounts}) n;

            INSERT INTO accounts (id, did) SELECT id, did FROM people;

            CREATE TABLE public.plain_follows AS
            SELECT DISTINCT source, id AS to_id
            FROM (SELECT source, 1 + floor(power(random(), 2) * {accounts})::int AS n
                FROM generate_series(1, {follows}) source, generate_series(1, {FollowsEach})) drawn
            JOIN people USING (n);

            INSERT INTO follow_lists (account_id, did, followed, is_embedded, read_at, checked_at)
            SELECT id, did, array_agg(to_id ORDER BY to_id), true, now(), now()
            FROM plain_follows JOIN people ON n = source GROUP BY id, did;

            INSERT INTO edges
            SELECT {memberId}, id, 1, 2, now(), '{member}', did FROM people WHERE n <= {follows};

            INSERT INTO members (id, did, created_at, is_crawling, is_stale, derive_after,
                second_degree, cut_by_cap, blocks_due_at, blocks_tried)
            VALUES ({memberId}, '{member}', now(), true, false, now(), 0, 0, 'infinity', true);

            ANALYZE
            """);
    }
}
