using System.Diagnostics;
using MassTransit;
using Weir.Contracts.Messages;

namespace Weir.Shared.Bus;

/// <summary>Publishes straight to the broker. A write to the database uses <see cref="Storage.ServiceDb.Enqueue"/> instead.</summary>
public sealed class EventPublisher(IBus bus)
{
    private static readonly TimeSpan ConfirmLimit = TimeSpan.FromSeconds(20);

    /// <summary>
    /// Publishes events of any types, packed by type, and returns once the broker has confirmed them all. If it throws, some may have
    /// gone out: publish them all again.
    /// </summary>
    public async Task PublishAsync(IEnumerable<BusEvent> events, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ConfirmLimit);
        try
        {
            await Task.WhenAll(EventBatches.Of(events).Select(pack => PublishPackAsync([.. pack], limit.Token)));
        }
        catch (OperationCanceledException error) when (!cancellation.IsCancellationRequested)
        {
            throw new TimeoutException("The broker did not confirm a message.", error);
        }
    }

    private async Task PublishPackAsync(BusEvent[] events, CancellationToken cancellation)
    {
        if (Activity.Current is { Recorded: true } current)
        {
            events = Array.ConvertAll(events, busEvent => busEvent.Trace is null ? busEvent with { Trace = current.Id } : busEvent);
        }

        var kind = EventKind.Of(events[0].GetType());
        using var span = PackTraces.StartPublish(kind.Type, events);
        await kind.PublishAsync(bus, events, cancellation);
    }
}
