using System.Diagnostics;
using MassTransit;
using MassTransit.Logging;
using Weir.Contracts.Messages;

namespace Weir.Consumers;

/// <summary>
/// Takes Weir's batches of one type of event, and sends each event back to the same queue as a message of its own. So
/// MassTransit scopes, retries, acknowledges and fails each event by itself.
/// </summary>
internal abstract class BatchSplitter
{
    /// <summary>It has MassTransit's name, so that a program which traces MassTransit needs no second source.</summary>
    private static readonly ActivitySource Source = new(DiagnosticHeaders.DefaultListenerName);

    public static BatchSplitter For(Type eventType) =>
        (BatchSplitter)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(eventType))!;

    public abstract void Subscribe(IRabbitMqReceiveEndpointConfigurator endpoint);

    private sealed class Typed<T> : BatchSplitter
        where T : BusEvent
    {
        public override void Subscribe(IRabbitMqReceiveEndpointConfigurator endpoint)
        {
            // Nobody publishes to the exchanges that MassTransit would name after these types.
            endpoint.ConfigureMessageTopology<T>(false);
            endpoint.ConfigureMessageTopology<Pack<T>>(false);
            endpoint.Bind(Routes.Exchange(typeof(T)));
            endpoint.Handler<Pack<T>>(SplitAsync);
        }

        /// <summary>The batch is acknowledged only when the broker has confirmed all of its events.</summary>
        private static async Task SplitAsync(ConsumeContext<Pack<T>> batch)
        {
            var ownQueue = await batch.GetSendEndpoint(batch.ReceiveContext.InputAddress);
            await Task.WhenAll(
                batch.Message.Events.Select(busEvent => SendAsync(ownQueue, busEvent, batch.CancellationToken)));
        }

        private static async Task SendAsync(ISendEndpoint queue, T busEvent, CancellationToken cancellation)
        {
            // The batch is in the trace of its first event. Any other has its own, or else begins one here.
            Activity.Current = null;
            ActivityContext.TryParse(busEvent.Trace, traceState: null, isRemote: true, out var cause);
            using var span = Source.StartActivity($"split {typeof(T).Name}", ActivityKind.Internal, cause);
            await queue.Send(busEvent, cancellation);
        }
    }
}
