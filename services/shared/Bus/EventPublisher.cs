using System.Diagnostics;
using MassTransit;
using Weir.Contracts.Messages;

namespace Weir.Shared.Bus;

/// <summary>
/// Publishes events straight to the broker. Events that follow from a database write go through the outbox instead:
/// see <see cref="Storage.Transaction.Publish"/>.
/// </summary>
public sealed class EventPublisher(IBus bus)
{
    private static readonly TimeSpan ConfirmTimeout = TimeSpan.FromSeconds(20);

    /// <summary>
    /// Publishes events of any types in batches, and returns once the broker has confirmed them all. If it throws,
    /// some may have gone out, and the caller should publish them all again.
    /// </summary>
    public async Task PublishAsync(IEnumerable<BusEvent> events, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(ConfirmTimeout);
        try
        {
            await Task.WhenAll(EventBatches.Of(events).Select(batch => PublishBatchAsync(batch, timeout.Token)));
        }
        catch (OperationCanceledException error) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException("The broker did not confirm a message.", error);
        }
    }

    private async Task PublishBatchAsync(List<BusEvent> batch, CancellationToken cancellation)
    {
        var current = Activity.Current;
        BusEvent[] events = [.. batch.Select(busEvent => busEvent.InTraceOf(current))];
        var kind = EventKind.Of(events[0].GetType());

        using var span = EventTracing.StartPublish(kind.Type, events);
        await kind.PublishAsync(bus, events, cancellation);
    }
}
