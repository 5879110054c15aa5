using System.Diagnostics;
using NUnit.Framework;
using Weir.Simulator;

namespace Weir.Faults;

/// <summary>Streams events and API writes through two replicas of each service while faults strike in turn, then audits.</summary>
public sealed class FaultRun
{
    private const int EventsPerSecond = 400;
    private const int EventsPerPage = 30;

    private static readonly TimeSpan RecoveryLimit = TimeSpan.FromMinutes(5);

    private readonly FaultPlan _plan;
    private readonly Replicas _weir;
    private readonly Crowd _crowd;
    private readonly Neighbours _neighbours;
    private readonly Latecomer? _latecomer;
    private readonly App _app;
    private readonly BlockWatch _blocks;
    private readonly CancellationToken _cancellation;

    private FaultRun(FaultPlan plan, Replicas weir, Simulation world, CancellationToken cancellation)
    {
        (_plan, _weir, _cancellation) = (plan, weir, cancellation);
        _latecomer = plan.IsBrief ? null : new Latecomer(world.Bluesky, plan.Seed);
        _crowd = new Crowd(world.Bluesky, plan.Seed, plan.People, plan.Events / EventsPerPage);
        _neighbours = new Neighbours(world.Bluesky, _crowd, plan.Seed);
        (_app, _blocks) = (new App(weir, plan.Seed), new BlockWatch(weir, _crowd.Members[1]));
    }

    public static async Task<FaultVerdict> RunAsync(FaultPlan plan, Action<string> progress, CancellationToken cancellation)
    {
        await using var world = await Simulation.StartAsync(new() { JetstreamHosts = 2, Seed = plan.Seed, LogRequests = false });
        await using var servers = await OwnServers.StartAsync(durable: !plan.IsBrief, cancellation);
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        await using var weir = new Replicas(environment, world, plan.Services, cancellation);
        progress("Starting two replicas of each service...");
        await Task.WhenAll(weir.All.Select(service => service.Process.StartAsync(cancellation)));

        var run = new FaultRun(plan, weir, world, cancellation);
        await run.JoinAsync();
        world.JetstreamHosts.ToList().ForEach(host => (host.DuplicateRate, host.ReorderRate, host.DisconnectRate) = (0.02, 0.02, 0.001));

        using var done = new CancellationTokenSource();
        var watching = run._blocks.RunAsync(done.Token);
        try
        {
            var mishaps = new Mishaps(plan, weir, servers, environment, world, cancellation);
            var audit = new Audit(weir, environment, run._crowd, run._neighbours, run._app, run._blocks, run._latecomer);
            await run.JoinLateAsync(mishaps, audit, progress);
            await run.StrikeAsync(mishaps, progress);
            progress("Waiting for Weir to agree with the models...");
            return await run.JudgeAsync(audit);
        }
        finally
        {
            await done.CancelAsync();
            await watching;
        }
    }

    private async Task JoinAsync()
    {
        foreach (var member in _crowd.Members.Concat(_neighbours.Members))
        {
            await _weir.CallAsync(calls => new MemberService.MemberServiceClient(calls).AddMemberAsync(new() { Actor = member.Did }));
            await Eventually.Until(
                () => _weir.CallAsync(
                    calls => new NetworkService.NetworkServiceClient(calls).GetNetworkAsync(new() { Viewer = member.Did })),
                network => network is { State: NetworkState.Ready, BackfillQueueDepth: 0 },
                RecoveryLimit);
        }
    }

    /// <summary>The result is checked at once, because the gap that comes next has every account backfilled anyway.</summary>
    private async Task JoinLateAsync(Mishaps mishaps, Audit audit, Action<string> progress)
    {
        if (_latecomer is null)
        {
            return;
        }

        progress("A member joins, and the replica that replays their second degree is killed");
        await _weir.CallAsync(calls => new MemberService.MemberServiceClient(calls).AddMemberAsync(new() { Actor = _latecomer.Member.Did }));
        var replay = mishaps.InterruptReplayAsync();
        while (!replay.IsCompleted)
        {
            await Task.WhenAll(TrafficAsync(events: 10, writes: 0), Task.Delay(TimeSpan.FromSeconds(0.5), _cancellation));
        }

        await replay;
        await Eventually.That(audit.LatecomersDifferencesAsync, Is.Empty, RecoveryLimit);
    }

    private async Task StrikeAsync(Mishaps mishaps, Action<string> progress)
    {
        var faults = mishaps.InTurn().ToList();

        // Each fault gets a share of the traffic before it strikes, and two while it lasts.
        var (events, writes) = (Share(_plan.Events), Share(_plan.Writes));
        int Share(int all) => (all / (3 * (faults.Count + 1))) + 1;

        progress("Jetstream refuses an old cursor");
        await TrafficAsync(events, writes);
        await mishaps.LoseHistoryAsync(did => _crowd.Followed.Any(account => account.Did == did), () => _crowd.Play(events, Mood.Plain));
        await TrafficAsync(events, 2 * writes);

        foreach (var ((name, strike), victim) in faults.Zip(_crowd.Followed))
        {
            progress(name);
            await TrafficAsync(events, writes);
            await Task.WhenAll(strike(), TrafficAsync(2 * events, 2 * writes), _blocks.BlockAsync(victim));
        }
    }

    private Task TrafficAsync(int events, int writes)
    {
        const int AtOnce = 10;
        return Task.WhenAll(StreamAsync(), WriteAsync());

        async Task StreamAsync()
        {
            using var timer = new PeriodicTimer(TimeSpan.FromSeconds(AtOnce) / EventsPerSecond);
            for (var left = events; left > 0 && await timer.WaitForNextTickAsync(_cancellation); left -= AtOnce)
            {
                _crowd.Play(Math.Min(left, AtOnce), Mood.Fickle);
            }
        }

        async Task WriteAsync()
        {
            for (var written = 0; written < writes; written++)
            {
                await _app.WriteAsync();
            }
        }
    }

    private async Task<FaultVerdict> JudgeAsync(Audit audit)
    {
        var started = Stopwatch.GetTimestamp();
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(_plan.IsBrief ? 1 : 5));
        List<string> differences;
        do
        {
            differences = await audit.DifferencesAsync();
        }
        while (differences.Count > 0 && Stopwatch.GetElapsedTime(started) < RecoveryLimit
            && await timer.WaitForNextTickAsync(_cancellation));

        var recovery = Stopwatch.GetElapsedTime(started);
        var ended = _weir.All.Select(service => service.Process).Where(process => process.Exited.IsCompleted);
        string[] problems =
        [
            .. _blocks.Sightings,
            .. await audit.WaitingAsync("_error"),
            .. ended.Select(process => $"{process.Name} ended by itself: {string.Join('\n', process.LogTail(5))}"),
            .. differences,
        ];
        return new(problems, audit.Compared, recovery, _blocks.PagesRead, _weir.Retries);
    }
}
