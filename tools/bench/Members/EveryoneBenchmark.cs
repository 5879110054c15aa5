using System.Diagnostics;
using Weir.Contracts;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Members;

/// <summary>
/// Starts query-api on 72 hours of all Bluesky's shares, within the memory that its manifest allows. It is the only
/// service whose memory grows with what is stored.
/// </summary>
internal sealed class EveryoneBenchmark : IBenchmark
{
    private const int Shares = 4_500_000;
    private const int Links = 1_300_000;
    private const int Sharers = 600_000;
    private const int LimitMebibytes = 1024;

    private static readonly TimeSpan ReloadLimit = TimeSpan.FromMinutes(5);

    public string Name => "everyone";

    public string Summary => "query-api's memory and first page with 72 hours of the whole network's shares.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var servers = await OwnServers.StartAsync(durable: false, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        await using var crawler = await ServiceProcess.StartAsync(
            environment, ServiceNames.NetworkCrawler, [], cancellation);
        var settings = new Dictionary<string, string?>
        {
            ["Services:NetworkCrawler"] = $"{crawler.GrpcAddress}",
            ["Moderation:Enabled"] = "false",
        };

        // In a container, .NET gives its heap three quarters of the limit.
        Environment.SetEnvironmentVariable("DOTNET_GCHeapHardLimit", $"{LimitMebibytes * 3L / 4 * 1024 * 1024:X}");
        await using var api = await ServiceProcess.StartAsync(
            environment, ServiceNames.QueryApi, settings, cancellation);
        await api.Process.StopAsync();
        Report.Progress("Seeding the shares...");
        await SeedAsync(environment);

        var started = Stopwatch.GetTimestamp();
        await api.Process.StartAsync(cancellation);
        Environment.SetEnvironmentVariable("DOTNET_GCHeapHardLimit", null);
        var held = await api.MetricAsync("weir_shares");
        report.Add(
            $"Starting with {held:N0} of {Shares:N0} shares",
            $"{Report.Time(Stopwatch.GetElapsedTime(started))}, {api.PrivateMebibytes:0} MiB private");
        try
        {
            await MeasureAsync(report, environment, api, cancellation);
        }
        catch
        {
            Report.Progress(string.Join('\n', api.Process.LogTail(lines: 5)));
            throw;
        }
    }

    private static async Task MeasureAsync(
        Report report, TestEnvironment environment, ServiceProcess api, CancellationToken cancellation)
    {
        var links = new LinkService.LinkServiceClient(api.Grpc);
        var pages = await Timings.MeasureAsync(warmUps: 5, runs: 25, ReadPageAsync, cancellation);
        report.Add(
            "A global first page in the reader's order, ranked afresh",
            $"{pages.MedianAndP99}, {api.PrivateMebibytes:0} MiB private");

        await FillUpAsync(environment, api);
        report.Add(
            "query-api's most resident memory, with a reload when it was full",
            $"{api.PeakMebibytes:0} MiB",
            target: $"{LimitMebibytes} MiB",
            met: api.PeakMebibytes < LimitMebibytes);

        Task ReadPageAsync(int run) => links.ListTopLinksAsync(
            new ListTopLinksRequest { Order = LinkOrder.Best, WindowHours = 30 + run },
            cancellationToken: cancellation).ResponseAsync;
    }

    private static Task<List<int>> SeedAsync(TestEnvironment environment) => environment.QueryAsync<int>(
        $"""
        SELECT 1 FROM setseed(0.5);
        CREATE TEMPORARY TABLE people AS
        SELECT n, 'did:plc:' || lpad(n::text, 24, 'a') AS did, n::bigint AS id FROM generate_series(0, {Sharers}) n;
        INSERT INTO query_api.accounts (id, did) SELECT id, did FROM people;
        {SeedSql.LinksAndShares(Links, Shares, Sharers, hours: 72)};
        ANALYZE
        """);

    /// <summary>Adds new shares until there are too many, and waits until the oldest have been let go.</summary>
    private static async Task FillUpAsync(TestEnvironment environment, ServiceProcess api)
    {
        const int SharesPerStep = 20_000;
        var most = 0.0;
        for (var step = 1; await api.MetricAsync("weir_shares") is var held && held >= most; step++)
        {
            most = held;
            if (held > 2_000_000)
            {
                await Eventually.Until(
                    () => api.MetricAsync("weir_shares"), now => now < most && now > most / 2, ReloadLimit);
                return;
            }

            await environment.QueryAsync<int>(
                $"""
                WITH added AS (
                    INSERT INTO query_api.shares (post_id, link_id, account_id, shared_at, kind, restrictions)
                    SELECT -n, 1 + floor(random() * {Links}), floor(power(random(), 2) * {Sharers}), now(), 1, 0
                    FROM generate_series({step * SharesPerStep}, {((step + 1) * SharesPerStep) - 1}) n
                    RETURNING post_id, account_id)
                INSERT INTO query_api.share_changes (account_ids, adding_account_ids, added_post_ids)
                SELECT array_agg(account_id), array_agg(account_id), array_agg(post_id) FROM added
                """);
            await Eventually.Until(() => api.MetricAsync("weir_shares"), now => now != most);
        }
    }
}
