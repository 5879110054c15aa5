using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;

namespace Weir.Shared.Bus;

/// <summary>
/// Hands packs to their handler, one turn at a time, and waits out any outage. A turn takes all the packs that have arrived since the
/// last, so a handler that falls behind commits more at once and catches up. If that fails, each pack has a turn alone, and one that
/// fails alone is halved and sent again. So only an event that fails on its own reaches the error queue.
/// </summary>
internal sealed class PackConsumer<T>(IServiceScopeFactory scopes, BusMetrics metrics, ILogger<PackConsumer<T>> logger)
    : IConsumer<Pack<T>>, IDisposable where T : BusEvent
{
    private const int EventsPerTurn = 2000;

    // Two replicas that insert one key at once can fail in ways that a second try cures.
    private const int Tries = 3;

    private readonly SemaphoreSlim _turn = new(1);
    private readonly List<Delivery> _waiting = [];

    public async Task Consume(ConsumeContext<Pack<T>> context)
    {
        var delivery = new Delivery(context.Message.Events);
        lock (_waiting)
        {
            _waiting.Add(delivery);
        }

        try
        {
            await _turn.WaitAsync(context.CancellationToken);
        }
        catch (OperationCanceledException)
        {
            lock (_waiting)
            {
                _waiting.Remove(delivery);
            }

            throw;
        }

        try
        {
            if (TakeGroup(delivery) is { Count: > 1 } group)
            {
                await HandleTogetherAsync(group, context.CancellationToken);
            }

            await (delivery.IsHandled ? Task.CompletedTask : HandleAloneAsync(context));
        }
        finally
        {
            _turn.Release();
        }
    }

    public void Dispose() => _turn.Dispose();

    /// <summary>The delivery and those that wait behind it. Empty if an earlier turn has taken it.</summary>
    private List<Delivery> TakeGroup(Delivery first)
    {
        lock (_waiting)
        {
            if (!_waiting.Remove(first))
            {
                return [];
            }

            var events = first.Events.Count;
            List<Delivery> group = [first, .. _waiting.TakeWhile(next => (events += next.Events.Count) <= EventsPerTurn)];
            _waiting.RemoveRange(0, group.Count - 1);
            return group;
        }
    }

    private async Task HandleTogetherAsync(List<Delivery> group, CancellationToken cancellation)
    {
        try
        {
            await HandleAsync([.. group.SelectMany(delivery => delivery.Events)], cancellation);
            group.ForEach(delivery => delivery.IsHandled = true);
        }
        catch (Exception) when (!cancellation.IsCancellationRequested)
        {
            // Each is now tried alone, and the one at fault is reported then.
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
                metrics.Failed(typeof(T));
                throw;
            }

            var ownQueue = await context.GetSendEndpoint(context.ReceiveContext.InputAddress);
            await ownQueue.SendBatch(events.Chunk((events.Count + 1) / 2).Select(half => new Pack<T>(half)), context.CancellationToken);
        }
    }

    private async Task HandleAsync(IReadOnlyList<T> events, CancellationToken cancellation)
    {
        using var traces = new BatchSpans<T>(events);
        try
        {
            await Outage.WaitOutAsync(() => TryAsync(traces.Events, cancellation), logger, cancellation);
            metrics.Handled(typeof(T), events.Count);
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            traces.Fail(error);
            throw;
        }
    }

    private async Task TryAsync(IReadOnlyList<T> events, CancellationToken cancellation)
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

    private sealed class Delivery(IReadOnlyList<T> events)
    {
        public IReadOnlyList<T> Events => events;

        public bool IsHandled { get; set; }
    }
}
