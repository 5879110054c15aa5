using Weir.ActivityFanout;
using Weir.Contracts;
using Weir.TestSupport;

namespace Weir.Bench.Feeds;

/// <summary>
/// Times activity-fanout from being handed a post until its last entry is committed. The fan-out
/// threshold is raised to a million, so that the post is written to every smaller audience.
/// </summary>
internal sealed class FanoutBenchmark : IBenchmark
{
    private const int Million = 1_000_000;

    /// <summary>From this many followers up, the target is also to be twice as fast as the baseline.</summary>
    private const int MinFollowersForSpeedupTarget = 1000;

    private static readonly Audience[] Audiences =
    [
        new(Followers: 100, Runs: 101, TargetMs: 10),
        new(Followers: 1000, Runs: 51, TargetMs: 40),
        new(Followers: 10_000, Runs: 11, TargetMs: 300),
        new(Followers: 100_000, Runs: 5, TargetMs: 3000),
    ];

    public string Name => "fanout";

    public string Summary => "Writing a post to 100 up to 1,000,000 followers, beside the plain fan-out.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var servers = await OwnServers.StartAsync(durable: true, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        await using var database = BenchDatabase.Open(environment.Postgres());
        var settings = new Dictionary<string, string?> { ["Feeds:FanoutThreshold"] = $"{Million}" };
        await using var host = await ServiceHost.StartAsync<FanoutDb>(
            environment, ServiceNames.ActivityFanout, settings);
        var baseline = await PlainFanout.CreateAsync(database, cancellation);
        var workload = new FanoutWorkload(host, database, baseline, cancellation);

        Report.Progress("Warming up...");
        await workload.CompareAsync(followers: 10, runs: 500);
        foreach (var audience in Audiences)
        {
            var (weir, plain) = await workload.CompareAsync(audience.Followers, audience.Runs);
            var speedup = plain / weir;
            var hasSpeedupTarget = audience.Followers >= MinFollowersForSpeedupTarget;
            report.Add(
                $"Writing to {audience.Followers:N0} followers",
                $"{Report.Time(weir)} ({speedup:0.0}x)",
                baseline: Report.Time(plain),
                target: hasSpeedupTarget ? $"{audience.TargetMs} ms, 2x" : $"{audience.TargetMs} ms",
                met: weir.TotalMilliseconds < audience.TargetMs && (!hasSpeedupTarget || speedup >= 2));
        }

        var readable = await workload.TimeUntilReadableAsync(Million);
        report.Add(
            $"Readable by {Million:N0} followers",
            Report.Time(readable),
            target: "100 ms",
            met: readable.TotalMilliseconds < 100);

        var elapsed = await workload.TimeBatchedPostsAsync();
        report.Add("Posts in packs of 500, 5 followers each", Report.Rate(FanoutWorkload.BatchedPosts, elapsed));
    }

    private sealed record Audience(int Followers, int Runs, int TargetMs);
}
