using System.Collections.Frozen;
using System.Text.Json;
using MassTransit;
using Weir.Consumers;
using Weir.Contracts.Messages;

namespace Weir.Shared.Bus;

/// <summary>
/// One type of event. It lets code that learns the type only at run time, such as the outbox, call MassTransit's
/// generic methods.
/// </summary>
internal abstract class EventKind(Type type)
{
    private static readonly FrozenDictionary<string, EventKind> ByName = Routes.Receivers.Keys.ToFrozenDictionary(
        type => type.Name, type => (EventKind)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(type))!);

    public static IEnumerable<EventKind> All => ByName.Values;

    public Type Type { get; } = type;

    public static EventKind Of(Type type) => Named(type.Name);

    public static EventKind Named(string name) => ByName[name];

    /// <summary>Names the exchange, and has a publisher declare and bind every receiver's queue.</summary>
    public abstract void Declare(IRabbitMqBusFactoryConfigurator rabbit);

    public abstract Task PublishAsync(IBus bus, BusEvent[] events, CancellationToken cancellation);

    /// <summary>Reads the events of an outbox entry.</summary>
    public abstract IEnumerable<BusEvent> Read(string jsonArray);

    private sealed class Typed<T>() : EventKind(typeof(T)) where T : BusEvent
    {
        public override void Declare(IRabbitMqBusFactoryConfigurator rabbit)
        {
            var exchange = Routes.Exchange(Type);
            rabbit.Message<Pack<T>>(message => message.SetEntityName(exchange));
            rabbit.Publish<Pack<T>>(publish =>
            {
                foreach (var service in Routes.Receivers[Type])
                {
                    publish.BindQueue(exchange, Routes.Queue(service, Type), BrokerRules.ConfigureQueue);
                }
            });
        }

        public override Task PublishAsync(IBus bus, BusEvent[] events, CancellationToken cancellation) =>
            bus.Publish(new Pack<T>([.. events.Cast<T>()]), cancellation);

        public override IEnumerable<BusEvent> Read(string jsonArray) =>
            JsonSerializer.Deserialize<T[]>(jsonArray, BusJson.Options) ?? [];
    }
}
