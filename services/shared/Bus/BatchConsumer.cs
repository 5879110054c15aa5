using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;

namespace Weir.Shared.Bus;

/// <summary>
/// Hands the messages of one queue to their <see cref="IHandler{T}"/>, one call at a time, and waits out any outage.
/// </summary>
/// <remarks>
/// Each call takes all the messages that have arrived since the last one, so a handler that falls behind commits more
/// at once and catches up. If such a call fails, each of its messages is tried alone. A message that fails alone is
/// halved and sent to the queue again. So only an event that fails on its own reaches the error queue.
/// </remarks>
internal sealed class BatchConsumer<T>(
    IServiceScopeFactory scopes, BusMetrics metrics, ILogger<BatchConsumer<T>> logger)
    : IConsumer<Pack<T>>, IDisposable
    where T : BusEvent
{
    private const int MaxEventsPerCall = 2000;

    /// <summary>Two replicas that insert one key at the same time can fail in ways that another try cures.</summary>
    private const int MaxTries = 3;

    private readonly SemaphoreSlim _handlerLock = new(1);
    private readonly List<Delivery> _waiting = [];

    /// <summary>
    /// MassTransit calls this for many messages side by side, and acknowledges each when its call returns.
    /// </summary>
    public async Task Consume(ConsumeContext<Pack<T>> context)
    {
        var delivery = new Delivery(context.Message.Events);
        await WaitForHandlerAsync(delivery, context.CancellationToken);
        try
        {
            var group = TakeGroup(delivery);
            if (group.Count > 1)
            {
                await TryHandleTogetherAsync(group, context.CancellationToken);
            }

            if (!delivery.IsHandled)
            {
                await HandleAloneAsync(context);
            }
        }
        finally
        {
            _handlerLock.Release();
        }
    }

    public void Dispose() => _handlerLock.Dispose();

    private async Task WaitForHandlerAsync(Delivery delivery, CancellationToken cancellation)
    {
        lock (_waiting)
        {
            _waiting.Add(delivery);
        }

        try
        {
            await _handlerLock.WaitAsync(cancellation);
        }
        catch (OperationCanceledException)
        {
            lock (_waiting)
            {
                _waiting.Remove(delivery);
            }

            throw;
        }
    }

    /// <summary>
    /// Takes the delivery and those that wait behind it, or nothing if an earlier group has taken it.
    /// </summary>
    private List<Delivery> TakeGroup(Delivery first)
    {
        lock (_waiting)
        {
            if (!_waiting.Remove(first))
            {
                return [];
            }

            List<Delivery> group = [first];
            var eventCount = first.Events.Count;
            while (_waiting.Count > 0 && eventCount + _waiting[0].Events.Count <= MaxEventsPerCall)
            {
                eventCount += _waiting[0].Events.Count;
                group.Add(_waiting[0]);
                _waiting.RemoveAt(0);
            }

            return group;
        }
    }

    private async Task TryHandleTogetherAsync(List<Delivery> group, CancellationToken cancellation)
    {
        try
        {
            await HandleAsync([.. group.SelectMany(delivery => delivery.Events)], cancellation);
            foreach (var delivery in group)
            {
                delivery.IsHandled = true;
            }
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            // Each message is now tried alone, and the one at fault is reported then.
        }
    }

    private async Task HandleAloneAsync(ConsumeContext<Pack<T>> context)
    {
        var events = context.Message.Events;
        try
        {
            await HandleAsync(events, context.CancellationToken);
        }
        catch (Exception) when (!context.CancellationToken.IsCancellationRequested)
        {
            if (events.Count == 1)
            {
                // MassTransit moves the message to the error queue.
                metrics.Failed(typeof(T));
                throw;
            }

            var halves = events.Chunk((events.Count + 1) / 2).Select(half => new Pack<T>(half));
            var ownQueue = await context.GetSendEndpoint(context.ReceiveContext.InputAddress);
            await ownQueue.SendBatch(halves, context.CancellationToken);
        }
    }

    private async Task HandleAsync(IReadOnlyList<T> events, CancellationToken cancellation)
    {
        using var spans = new BatchSpans<T>(events);
        try
        {
            await Outage.WaitOutAsync(() => CallHandlerAsync(spans.Events, cancellation), logger, cancellation);
            metrics.Handled(typeof(T), events.Count);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            spans.Fail(error);
            throw;
        }
    }

    private async Task CallHandlerAsync(IReadOnlyList<T> events, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                await using var scope = scopes.CreateAsyncScope();
                await scope.ServiceProvider.GetRequiredService<IHandler<T>>().HandleAsync(events, cancellation);
                return;
            }
            catch (Exception error) when (attempt < MaxTries && !Outage.Explains(error))
            {
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    /// <summary>One message from the broker.</summary>
    private sealed class Delivery(IReadOnlyList<T> events)
    {
        public IReadOnlyList<T> Events => events;

        public bool IsHandled { get; set; }
    }
}
