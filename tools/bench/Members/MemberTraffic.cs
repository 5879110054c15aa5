using System.Diagnostics;
using Weir.Contracts.Messages;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Members;

/// <summary>
/// Has the members' follows follow and unfollow others, and the readers ask for first pages. In each five changes, one
/// is an unfollow, and two make a new account enter a network, which is timed until it is in the filter.
/// </summary>
internal sealed class MemberTraffic(
    Population population,
    int readers,
    TestEnvironment environment,
    BusProbe bus,
    ServiceProcess api,
    CancellationToken cancellation)
{
    private const int WarmUpPages = 150;

    private readonly LinkService.LinkServiceClient _links = new(api.Grpc);
    private int _nextReader;

    public Task WarmUpAsync() => Timings.MeasureAsync(0, WarmUpPages, _ => ReadNextPageAsync(), cancellation);

    public async Task<(Timings UntilCounted, Timings Pages)> RunAsync(
        int followsPerSecond, int pagesPerSecond, TimeSpan duration)
    {
        var following = FollowAsync(followsPerSecond, duration);
        var reading = ReadAsync(pagesPerSecond, duration);
        return (await following, await reading);
    }

    public async Task ReadPageAsync(int member)
    {
        var request = new ListTopLinksRequest { Viewer = Population.MemberDid(member), Order = LinkOrder.Best };
        var page = await _links.ListTopLinksAsync(request, cancellationToken: cancellation);
        if (page.Links.Count < 20 || page.Links.All(link => link.SecondDegreeShares == 0))
        {
            throw new InvalidOperationException("A first page lacks its links or its second degree.");
        }
    }

    private static GraphRecordChanged Follow(string actor, string subject) => new()
    {
        Actor = actor,
        Kind = GraphRecordKind.Follow,
        RecordKey = Fresh.Name(),
        Revision = "1",
        At = DateTimeOffset.UtcNow,
        Subject = subject,
    };

    // The readers take turns, so a network is seldom still in query-api's cache.
    private Task ReadNextPageAsync() => ReadPageAsync(_nextReader++ % readers);

    private async Task<Timings> FollowAsync(int perSecond, TimeSpan duration)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / perSecond));
        List<Task<TimeSpan>> probes = [];
        for (var sent = 0; sent < perSecond * duration.TotalSeconds; sent += 5)
        {
            var (first, second) = population.DrawFollowsOfOneReader();
            var newcomer = Fresh.Did();
            var undone = Follow(population.DrawFollow(), population.DrawAccount());
            GraphRecordChanged[] changes =
            [
                undone,
                Follow(first, newcomer),
                Follow(population.DrawFollow(), population.DrawAccount()),
                undone with { Revision = "2", Subject = null },
                Follow(second, newcomer),
            ];
            var sentAt = 0L;
            foreach (var change in changes)
            {
                await timer.WaitForNextTickAsync(cancellation);
                sentAt = Stopwatch.GetTimestamp();
                await bus.PublishAsync(change);
            }

            probes.Add(TimeUntilInFilterAsync(newcomer, sentAt));
        }

        return new Timings(await Task.WhenAll(probes));
    }

    private async Task<TimeSpan> TimeUntilInFilterAsync(string did, long since)
    {
        await Eventually.True(() => environment.Redis.SetContainsAsync("weir:filter", did));
        return Stopwatch.GetElapsedTime(since);
    }

    private async Task<Timings> ReadAsync(int perSecond, TimeSpan duration)
    {
        List<TimeSpan> samples = [];
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / Math.Max(1, perSecond)));
        while (samples.Count < perSecond * duration.TotalSeconds && await timer.WaitForNextTickAsync(cancellation))
        {
            var started = Stopwatch.GetTimestamp();
            await ReadNextPageAsync();
            samples.Add(Stopwatch.GetElapsedTime(started));
        }

        return new Timings(samples);
    }
}
