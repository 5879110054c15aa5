using System.Diagnostics;
using MassTransit;

namespace Weir.Bench.Links;

/// <summary>
/// The baseline for the pipeline, which is the broker alone. It sends one post a message, with
/// confirms, through a quorum queue to a consumer that does nothing.
/// </summary>
internal sealed class BrokerBaseline : IAsyncDisposable
{
    private const int Messages = 20_000;
    private const int MessagesInFlight = 500;

    private readonly SemaphoreSlim _consumed = new(0);
    private readonly BaselinePost _post = new(new string('x', 400));
    private readonly IBusControl _bus;

    private BrokerBaseline(Uri broker)
    {
        _bus = Bus.Factory.CreateUsingRabbitMq(rabbit =>
        {
            rabbit.Host(broker);
            rabbit.ReceiveEndpoint("baseline", endpoint =>
            {
                endpoint.SetQuorumQueue();
                endpoint.PrefetchCount = MessagesInFlight;
                endpoint.Handler<BaselinePost>(_ =>
                {
                    _consumed.Release();
                    return Task.CompletedTask;
                });
            });
        });
    }

    public static async Task<BrokerBaseline> StartAsync(Uri broker)
    {
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");
        var baseline = new BrokerBaseline(broker);
        await baseline._bus.StartAsync();
        return baseline;
    }

    /// <summary>Times single messages, each until it has been both confirmed and consumed.</summary>
    public Task<Timings> TimeRoundTripsAsync(CancellationToken cancellation) => Timings.MeasureAsync(
        warmUps: 200,
        runs: 500,
        _ => Task.WhenAll(_bus.Publish(_post, cancellation), _consumed.WaitAsync(cancellation)),
        cancellation);

    /// <summary>Returns the better rate of two runs, the first of which is also the warm-up.</summary>
    public async Task<double> MessagesPerSecondAsync(CancellationToken cancellation)
    {
        var best = 0.0;
        for (var run = 0; run < 2; run++)
        {
            var started = Stopwatch.GetTimestamp();
            var options = new ParallelOptions
            {
                MaxDegreeOfParallelism = MessagesInFlight,
                CancellationToken = cancellation,
            };
            await Parallel.ForAsync(0, Messages, options, async (_, token) => await _bus.Publish(_post, token));
            for (var received = 0; received < Messages; received++)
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
