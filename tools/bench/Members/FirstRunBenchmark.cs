using System.Diagnostics;
using Weir.Simulator;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Members;

/// <summary>
/// Times a real member's first run, at the default request budget and with Jetstream's replay capped as Bluesky's older
/// hosts cap it. It runs in real time, so it takes over half an hour.
/// </summary>
internal sealed class FirstRunBenchmark : IBenchmark
{
    private const int MaxRequests = 10_000;

    public string Name => "first-run";

    public string Summary => "A member with 343 follows and 49,000 in the second degree, from joining until complete.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var simulation = await Simulation.StartAsync();
        simulation.Jetstream.MaxEventsPerSecond = 5000;
        Report.Progress("Simulating a day of Bluesky...");
        var day = new BusyDay(simulation.Bluesky);
        var dayEnd = DateTimeOffset.UtcNow.AddSeconds(-5);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var live = day.PlayLiveAsync(stop.Token);

        // Each host has a request budget, and on Bluesky the AppView does not share one with PLC and the PDSes.
        var appView = new UriBuilder(simulation.Url) { Host = "localhost" }.Uri;
        await using var stack = await WeirStack.StartAsync(BenchStack.FlagsFor(simulation, appView));
        var started = Stopwatch.GetTimestamp();
        var viewer = day.Member.Did;
        await new MemberService.MemberServiceClient(stack.Grpc())
            .AddMemberAsync(new AddMemberRequest { Actor = viewer }, cancellationToken: cancellation);

        var links = new LinkService.LinkServiceClient(stack.Grpc());
        var firstPage = new ListTopLinksRequest { Viewer = viewer, Order = LinkOrder.Best };
        await PollAsync(async () => (await links.ListTopLinksAsync(firstPage)).Links.Count == 20);
        report.AddTime("Until a first page has 20 links", Stopwatch.GetElapsedTime(started), TimeSpan.FromSeconds(60));

        var networks = new NetworkService.NetworkServiceClient(stack.Grpc());
        await PollAsync(async () => await networks.GetNetworkAsync(new GetNetworkRequest { Viewer = viewer })
            is { State: NetworkState.Ready, SecondDegree: BusyDay.SecondDegree });
        report.Add("Until the second degree is known", Minutes(Stopwatch.GetElapsedTime(started)));

        // The day that is backfilled begins a little after this.
        var dayStart = DateTimeOffset.UtcNow.AddHours(-23.9);
        dayStart = DateTimeOffset.FromUnixTimeSeconds(dayStart.ToUnixTimeSeconds());
        dayEnd = DateTimeOffset.FromUnixTimeSeconds(dayEnd.ToUnixTimeSeconds());
        var expected = day.SharesBetween(dayStart, dayEnd);
        await PollAsync(async () => await CountSharesAsync() >= expected, seconds: 15);

        var elapsed = Stopwatch.GetElapsedTime(started);
        report.Add(
            $"Until all {expected:N0} shares of the day are stored",
            Minutes(elapsed),
            baseline: "90 to 120 min in release 1.0, by arithmetic",
            target: "35 min",
            met: elapsed.TotalMinutes < 35);
        AddRequests(report, simulation);
        await stop.CancelAsync();
        await live.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        async Task<long> CountSharesAsync()
        {
            var counts = await stack.QueryAsync<long>(
                "SELECT count(*) FROM query_api.shares WHERE shared_at >= $1 AND shared_at < $2", dayStart, dayEnd);
            Report.Progress($"{Minutes(Stopwatch.GetElapsedTime(started))}: {counts[0]:N0} of {expected:N0} shares");
            return counts[0];
        }

        async Task PollAsync(Func<Task<bool>> isDone, int seconds = 2)
        {
            while (!await isDone())
            {
                await Task.Delay(TimeSpan.FromSeconds(seconds), cancellation);
            }
        }
    }

    private static string Minutes(TimeSpan time) => $"{time.TotalMinutes:0.0} min";

    private static void AddRequests(Report report, Simulation simulation)
    {
        var all = simulation.Requests.Count("/xrpc/app.bsky.");
        string[] methods = ["getFollows", "getAuthorFeed", "getPosts"];
        var parts = methods.Select(method => $"{simulation.Requests.Count(method):N0} {method}");
        report.Add(
            "Requests to the AppView",
            $"{all:N0} ({string.Join(", ", parts)})",
            baseline: "over 52,000 in release 1.0, by arithmetic",
            target: $"{MaxRequests:N0}",
            met: all < MaxRequests);
    }
}
