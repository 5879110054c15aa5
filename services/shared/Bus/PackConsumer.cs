using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;

namespace Weir.Shared.Bus;

/// <summary>
/// Hands a pack to its handler and waits out any outage. A pack that fails for another reason is halved and sent again, so that only
/// an event that fails on its own reaches the error queue.
/// </summary>
internal sealed class PackConsumer<T>(IServiceScopeFactory scopes, BusMetrics metrics, ILogger<PackConsumer<T>> logger)
    : IConsumer<Pack<T>> where T : BusEvent
{
    // Two replicas that insert one key at once can fail in ways that a second try cures.
    private const int Tries = 3;

    public async Task Consume(ConsumeContext<Pack<T>> context)
    {
        var events = context.Message.Events;
        using var traces = new PackTraces<T>(events);
        try
        {
            await Outage.WaitOutAsync(() => HandleAsync(traces.Events, context.CancellationToken), logger, context.CancellationToken);
            metrics.Handled(typeof(T), events.Count);
        }
        catch (Exception error) when (!context.CancellationToken.IsCancellationRequested)
        {
            traces.Fail(error);
            if (events.Count == 1)
            {
                metrics.Failed(typeof(T));
                throw;
            }

            var ownQueue = await context.GetSendEndpoint(context.ReceiveContext.InputAddress);
            await ownQueue.SendBatch(events.Chunk((events.Count + 1) / 2).Select(half => new Pack<T>(half)), context.CancellationToken);
        }
    }

    private async Task HandleAsync(IReadOnlyList<T> events, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await using var scope = scopes.CreateAsyncScope();
                await scope.ServiceProvider.GetRequiredService<IHandler<T>>().HandleAsync(events, cancellation);
                return;
            }
            catch (Exception error) when (attempt < Tries && !Outage.Explains(error))
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }
}
