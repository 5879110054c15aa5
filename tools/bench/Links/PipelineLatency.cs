using System.Diagnostics;
using Weir.Simulator.Bluesky;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Links;

/// <summary>
/// Times single posts, called probes, until a query shows their links, while other events arrive at
/// a steady rate. The first author writes the probes, and the rest write the other posts.
/// </summary>
internal sealed class PipelineLatency(BenchStack bench, Account[] authors, CancellationToken cancellation)
{
    /// <summary>A tenth of the events are posts, as on Bluesky. The rest are a stranger's likes.</summary>
    private const int EventsPerPost = 10;

    public async Task<Timings> MeasureAsync(int eventsPerSecond, int probes)
    {
        using var stopTraffic = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var traffic = Task.Run(() => SendTrafficAsync(eventsPerSecond, stopTraffic.Token), stopTraffic.Token);

        // This viewer follows only the probes' author, so an ordinary query for the newest links finds a probe.
        var viewer = Fresh.Did();
        var author = authors[0];
        var relationships = new RelationshipService.RelationshipServiceClient(bench.Stack.Grpc());
        var follow = new WriteRelationshipRequest { Kind = RelationshipKind.Follows, From = viewer, To = author.Did };
        await relationships.WriteRelationshipAsync(follow, cancellationToken: cancellation);

        var links = new LinkService.LinkServiceClient(bench.Stack.Grpc());
        var newestLinks = new ListTopLinksRequest { Viewer = viewer, Order = LinkOrder.Newest, PageSize = 3 };
        var timings = await Timings.MeasureAsync(warmUps: 0, probes, _ => ProbeAsync(), cancellation);

        await stopTraffic.CancelAsync();
        await traffic.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return timings;

        async Task ProbeAsync()
        {
            var url = $"https://probe.example/{Fresh.Name()}";
            author.Share(url);

            ListTopLinksResponse page;
            do
            {
                await Task.Delay(10, cancellation);
                page = await links.ListTopLinksAsync(newestLinks, cancellationToken: cancellation);
            }
            while (!page.Links.Any(link => link.Url == url));
        }
    }

    /// <summary>Sends the same traffic for some time, while nobody asks for anything.</summary>
    public async Task SendOnlyAsync(int eventsPerSecond, TimeSpan duration)
    {
        using var stopTraffic = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stopTraffic.CancelAfter(duration);
        await SendTrafficAsync(eventsPerSecond, stopTraffic.Token)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Sends as many events as the clock says are due, so the rate holds even when a tick is late.</summary>
    private async Task SendTrafficAsync(int eventsPerSecond, CancellationToken stop)
    {
        var stranger = bench.Simulation.Bluesky.CreateAccount();
        var site = $"{Fresh.Name()}.example";
        var started = Stopwatch.GetTimestamp();
        var posts = 0;
        using var timer = new PeriodicTimer(TimeSpan.FromMilliseconds(5));
        while (await timer.WaitForNextTickAsync(stop))
        {
            while (posts * EventsPerPost < Stopwatch.GetElapsedTime(started).TotalSeconds * eventsPerSecond)
            {
                var author = authors[1 + (posts % (authors.Length - 1))];
                var post = author.Share($"https://{site}/{posts}");
                for (var like = 1; like < EventsPerPost; like++)
                {
                    stranger.Like(post);
                }

                posts++;
            }
        }
    }
}
