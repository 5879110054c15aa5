using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.Shared.Pacing;

/// <summary>
/// Rests after a small batch, so that a steady trickle of events is handled in fewer and larger ones. A transaction
/// costs about as much for one event as for twenty.
/// </summary>
internal sealed class PacedHandler<TEvent, THandler>(THandler handler, HandlerPace<TEvent> pace) : IHandler<TEvent>
    where TEvent : BusEvent
    where THandler : IHandler<TEvent>
{
    /// <summary>A batch of this size may be part of a backlog, which is never slowed down.</summary>
    private const int LargeBatch = 25;

    public async Task HandleAsync(IReadOnlyList<TEvent> events, CancellationToken cancellation)
    {
        await handler.HandleAsync(events, cancellation);
        if (events.Count < LargeBatch)
        {
            await pace.RestAsync(cancellation);
        }
    }
}
