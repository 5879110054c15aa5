using System.Diagnostics;
using MassTransit;

namespace Weir.Bench.Links;

public sealed record BaselinePost(string Text);

/// <summary>The broker alone: one post a message, a quorum queue, confirms, and a consumer that does nothing.</summary>
internal sealed class BrokerBaseline : IAsyncDisposable
{
    private const int Messages = 20_000;

    private readonly SemaphoreSlim _consumed = new(0);
    private readonly BaselinePost _post = new(new string('x', 400));
    private readonly IBusControl _bus;

    private BrokerBaseline(Uri broker) => _bus = Bus.Factory.CreateUsingRabbitMq(rabbit =>
    {
        rabbit.Host(broker);
        rabbit.ReceiveEndpoint("baseline", endpoint =>
        {
            endpoint.SetQuorumQueue();
            endpoint.PrefetchCount = 500;
            endpoint.Handler<BaselinePost>(_ => Task.FromResult(_consumed.Release()));
        });
    });

    public static async Task<BrokerBaseline> StartAsync(Uri broker)
    {
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");
        var baseline = new BrokerBaseline(broker);
        await baseline._bus.StartAsync();
        return baseline;
    }

    public Task<Timings> RoundTripsAsync(CancellationToken cancellation) =>
        Timings.MeasureAsync(
            200, 500, _ => Task.WhenAll(_bus.Publish(_post, cancellation), _consumed.WaitAsync(cancellation)), cancellation);

    /// <summary>The better of two runs, the first of which is also the warm-up.</summary>
    public async Task<double> MessagesPerSecondAsync(CancellationToken cancellation)
    {
        var best = 0.0;
        for (var run = 0; run < 2; run++)
        {
            var started = Stopwatch.GetTimestamp();
            var inFlight = new ParallelOptions { MaxDegreeOfParallelism = 500, CancellationToken = cancellation };
            await Parallel.ForAsync(0, Messages, inFlight, async (_, token) => await _bus.Publish(_post, token));
            for (var i = 0; i < Messages; i++)
            {
                await _consumed.WaitAsync(cancellation);
            }

            best = Math.Max(best, Messages / Stopwatch.GetElapsedTime(started).TotalSeconds);
        }

        return best;
    }

    public async ValueTask DisposeAsync()
    {
        await _bus.StopAsync();
        _consumed.Dispose();
    }
}
