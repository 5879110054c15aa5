using Microsoft.AspNetCore.Http;
using Weir.Contracts;
using Weir.Servers.Processes;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;

namespace Weir.Faults;

/// <summary>The faults. Each returns once it has been undone, without waiting for Weir to catch up.</summary>
internal sealed class Mishaps(
    FaultPlan plan, Replicas weir, OwnServers servers, TestEnvironment environment, Simulation world, CancellationToken cancellation)
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>What strikes while events flow. Killing the reader's set gives every lock to the other, which is then paused.</summary>
    public IEnumerable<(string Name, Func<Task> Strike)> InTurn() =>
    [
        ("The AppView answers 429, 500 and nonsense", ConfuseAppViewAsync),
        ("Jetstream stalls", StallAsync),
        ("Jetstream's first host is down", ChangeHostAsync),
        ("One replica of each service is killed", async () => await KillAsync(await weir.ReaderAsync())),
        ("The locks' holders are paused", PauseAsync),
        ("Redis is emptied", environment.EmptyRedisAsync),
        ("RabbitMQ is killed", () => KeepDownAsync(servers.RabbitMq, servers.RabbitMq.KillAsync)),
        ("PostgreSQL is stopped", () => KeepDownAsync(servers.Postgres, servers.Postgres.StopAsync)),
        .. plan.IsBrief ? [] : new (string, Func<Task>)[]
        {
            ("Redis is killed", () => KeepDownAsync(servers.Redis, servers.Redis.KillAsync, plan.Pause)),
            ("Both replicas of each service are killed", () => Task.WhenAll(KillAsync(0), KillAsync(1))),
        },
    ];

    /// <summary>Kills the replica that replays a third of the way through, and waits for the other to finish the replay.</summary>
    public async Task InterruptReplayAsync()
    {
        var hosts = world.JetstreamHosts.ToList();
        hosts.ForEach(host => host.MaxEventsPerSecond = 100);
        await Eventually.Until(HoursLeftAsync, hours => hours is [<= 16], Patience);
        await KillAsync(await ReplayedHoursAsync(set: 0) > 0 ? 0 : 1);
        hosts.ForEach(host => host.MaxEventsPerSecond = null);
        await Eventually.Until(HoursLeftAsync, hours => hours is [], Patience);
        if (await ReplayedHoursAsync(set: 0, "failed") + await ReplayedHoursAsync(set: 1, "failed") > 0)
        {
            throw new InvalidOperationException("The replay was given up.");
        }

        Task<List<int>> HoursLeftAsync() =>
            environment.QueryAsync<int>("SELECT cardinality(hours) FROM firehose_ingest.replay_jobs ORDER BY id LIMIT 1");

        Task<double> ReplayedHoursAsync(int set, string outcome = "done") =>
            weir.Sets[set][ServiceNames.FirehoseIngest].MetricAsync("weir_ingest_replayed_hours_total", outcome);
    }

    /// <summary>Has Jetstream lose what happens in <paramref name="unheard"/>, and refuse every cursor from before it.</summary>
    public async Task LoseHistoryAsync(Func<string, bool> isFollowed, Action unheard)
    {
        var history = world.Bluesky.History;
        await HeardAsync("time", history.Last(change => change.Collection != Collections.Like));
        await HeardAsync("likes_time", history.LastOrDefault(change => change.Collection == Collections.Like && isFollowed(change.Did)));

        var hosts = world.JetstreamHosts.ToList();
        hosts.ForEach(host => host.Down = true);
        await Eventually.True(() => hosts.TrueForAll(host =>
        {
            host.Disconnect();
            return host.Subscribers.Count + host.LikeSubscribers.Count == 0;
        }));
        unheard();
        hosts.ForEach(host => host.ForgetHistory());
        hosts.ForEach(host => host.Down = false);
    }

    private async Task HeardAsync(string cursorColumn, StreamEvent? change)
    {
        var time = DateTimeOffset.UnixEpoch.AddMicroseconds(change?.TimeUs ?? 0).AddMilliseconds(-1);
        await Eventually.Until(
            () => environment.QueryAsync<bool>($"SELECT true FROM firehose_ingest.checkpoints WHERE {cursorColumn} >= $1", time),
            rows => rows.Count > 0,
            Patience);
    }

    private Task ConfuseAppViewAsync() => Task.WhenAll(new[] { Fault.TooManyRequests(), Fault.ServerError, Fault.Nonsense }.Select(reply =>
    {
        var struck = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        world.Faults.Inject(Strike, times: plan.IsBrief ? 1 : 20, "/xrpc/app.bsky.");
        return plan.IsBrief ? Task.CompletedTask : struck.Task.WaitAsync(Patience, cancellation);

        Task Strike(HttpContext request)
        {
            struck.TrySetResult();
            return reply(request);
        }
    }));

    private async Task StallAsync()
    {
        var stalled = await Eventually.Until(
            () => Task.FromResult(world.JetstreamHosts.SelectMany(host => host.Subscribers).ToList()), open => open.Count > 0, Patience);
        world.JetstreamHosts.ToList().ForEach(host => host.Stall());
        await Eventually.True(() => !world.JetstreamHosts.Any(host => host.Subscribers.Intersect(stalled).Any()), Patience);
    }

    private async Task ChangeHostAsync()
    {
        world.Jetstream.Down = true;
        world.Jetstream.Disconnect();
        await Eventually.True(() => world.JetstreamHosts[1].Subscribers.Count > 0, Patience);
        world.Jetstream.Down = false;
    }

    private Task KillAsync(int set) => Task.WhenAll(weir.Sets[set].Values.Select(async service =>
    {
        await service.Process.KillAsync();
        await service.Process.StartAsync(cancellation);
    }));

    private async Task PauseAsync()
    {
        var reader = await weir.ReaderAsync();
        var pastExpiry = Task.WhenAll(
            Eventually.True(() => weir.IsReadingAsync(1 - reader), Patience), Task.Delay(plan.Pause, cancellation));
        await Task.WhenAll(weir.Sets[reader].Values.Select(service => service.PauseAsync(pastExpiry)));
    }

    private async Task KeepDownAsync(ManagedProcess server, Func<Task> end, TimeSpan? time = null)
    {
        await end();
        await Task.Delay(time ?? plan.Outage, cancellation);
        await server.StartAsync(cancellation);
    }
}
