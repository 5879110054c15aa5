using System.Diagnostics;
using System.Globalization;
using Weir.Contracts;
using Weir.Simulator;
using Weir.TestSupport;

namespace Weir.Bench.Members;

/// <summary>
/// Measures what many members cost while their follows follow others, and while they read. <c>WEIR_MEMBERS</c> lists
/// other numbers of members, such as <c>10000</c>.
/// </summary>
internal sealed class MembersBenchmark : IBenchmark
{
    private const int FewMembers = 100;

    private static readonly TimeSpan Duration = TimeSpan.FromSeconds(40);
    private static readonly TimeSpan JoinLimit = TimeSpan.FromMinutes(20);

    public string Name => "members";

    public string Summary => "The cost of live follows and of first pages, with 100 and 1,000 members.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var world = await Simulation.StartAsync(new SimulationOptions { LogRequests = false });
        foreach (var count in (Environment.GetEnvironmentVariable("WEIR_MEMBERS") ?? "100,1000").Split(','))
        {
            await MeasureAsync(report, world, int.Parse(count, CultureInfo.InvariantCulture), cancellation);
        }
    }

    private static async Task MeasureAsync(Report report, Simulation world, int members, CancellationToken cancellation)
    {
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        var settings = new Dictionary<string, string?>
        {
            ["Bluesky:AppView"] = $"{world.Url}",
            ["Bluesky:Plc"] = $"{world.Url}",
            ["Moderation:Enabled"] = "false",
        };
        await using var crawler = await ServiceProcess.StartAsync(
            environment, ServiceNames.NetworkCrawler, settings, cancellation);
        settings["Services:NetworkCrawler"] = $"{crawler.GrpcAddress}";
        await using var api = await ServiceProcess.StartAsync(
            environment, ServiceNames.QueryApi, settings, cancellation);
        await using var bus = await BusProbe.StartAsync(environment.RabbitMq, record: false);

        var readers = members <= FewMembers ? members : members / 10;
        var population = new Population(members, readers);
        Report.Progress($"Seeding {members:N0} members...");
        await population.SeedAsync(environment);
        await api.Process.StopAsync();
        await api.Process.StartAsync(cancellation);
        await JoinAsync(report, environment, population, $"{members:N0} members");

        var isFew = members <= FewMembers;
        var traffic = new MemberTraffic(population, readers, environment, bus, api, cancellation);
        var followsPerSecond = isFew ? 2 : 5;
        var pagesPerSecond = isFew ? 0 : 3;
        await traffic.WarmUpAsync();
        await traffic.RunAsync(followsPerSecond, pagesPerSecond, Duration / 2);

        var checkpointer = await environment.QueryAsync<int>(
            "SELECT pid FROM pg_stat_activity WHERE backend_type = 'checkpointer'");
        var database = ProcessTree.Above(checkpointer[0]);
        var before = (Crawler: crawler.CpuTime, Database: database.CpuTime, Api: api.CpuTime);
        var started = Stopwatch.GetTimestamp();
        var (untilCounted, pages) = await traffic.RunAsync(followsPerSecond, pagesPerSecond, Duration);
        var elapsed = Stopwatch.GetElapsedTime(started);
        var crawlerCores = (crawler.CpuTime - before.Crawler) / elapsed;
        var databaseCores = (database.CpuTime - before.Database) / elapsed;
        var apiCores = (api.CpuTime - before.Api) / elapsed;

        var load = $"{members:N0} members, {followsPerSecond} follows and {pagesPerSecond} pages a second";
        var cores = crawlerCores + databaseCores + (isFew ? 0 : apiCores);
        var coreTarget = isFew ? 0.2 : 0.5;
        report.Add(
            $"{load}: cores",
            $"{cores:0.00} (crawler {crawlerCores:0.00}, PostgreSQL {databaseCores:0.00}, query-api {apiCores:0.00})",
            baseline: isFew ? "1.2 in release 1.0" : "",
            target: $"{coreTarget}",
            met: cores < coreTarget);
        report.Add(
            $"{load}: until a new account counts",
            untilCounted.MedianAndP99,
            baseline: isFew ? "6.6 s in release 1.0" : "",
            target: "p99 2 s",
            met: untilCounted.Percentile(99) < TimeSpan.FromSeconds(2));
        if (!isFew)
        {
            var isFast = pages.Percentile(99) < TimeSpan.FromMilliseconds(100);
            report.Add($"{load}: a first page", pages.MedianAndP99, target: "p99 100 ms", met: isFast);

            var back = await Timings.MeasureAsync(0, 10, run => traffic.ReadPageAsync(readers + run), cancellation);
            report.Add($"{load}: a dormant member's first page", back.MedianAndP99);
        }
    }

    private static async Task JoinAsync(Report report, TestEnvironment environment, Population population, string name)
    {
        const string IsBusy =
            """
            SELECT EXISTS (SELECT FROM network_crawler.members WHERE is_stale AND NOT is_dormant)
                OR EXISTS (SELECT FROM network_crawler.filter_changes) OR EXISTS (SELECT FROM network_crawler.outbox)
            """;
        var started = Stopwatch.GetTimestamp();
        await population.JoinAsync(environment);
        await Eventually.Until(() => environment.QueryAsync<bool>(IsBusy), busy => !busy[0], JoinLimit);
        report.Add($"{name}: deriving the readers' networks", Report.Time(Stopwatch.GetElapsedTime(started)));

        await environment.QueryAsync<int>("VACUUM ANALYZE");
        var sizes = await environment.QueryAsync<string>(
            """
            SELECT round(avg(second_degree)) || ' accounts each, '
                || pg_size_pretty(pg_total_relation_size('network_crawler.networks')) || ' in all, and '
                || pg_size_pretty(pg_total_relation_size('network_crawler.watched_accounts')) || ' shared'
            FROM network_crawler.members WHERE NOT is_dormant
            """);
        report.Add($"{name}: second degrees", sizes[0]);
    }
}
