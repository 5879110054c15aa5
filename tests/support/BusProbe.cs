using System.Collections.Concurrent;
using System.Text.Json;
using MassTransit;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.TestSupport;

/// <summary>Stands in for the other services on a real broker: it publishes as they do, and records all that is published.</summary>
public sealed class BusProbe : IAsyncDisposable
{
    private readonly ConcurrentQueue<BusEvent> _recorded = new();
    private readonly IBusControl _bus;
    private readonly IConnection _connection;

    private BusProbe(IBusControl bus, IConnection connection)
    {
        _bus = bus;
        _connection = connection;
    }

    public static Task<BusProbe> StartAsync(TestEnvironment environment) => StartAsync(environment.RabbitMq);

    /// <param name="record">False for a benchmark, which should not pay for a copy of every event.</param>
    public static async Task<BusProbe> StartAsync(Uri broker, bool record = true)
    {
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");
        var bus = Bus.Factory.CreateUsingRabbitMq(rabbit => BusSetup.ConfigureBroker(rabbit, broker));
        var probe = new BusProbe(bus, await new ConnectionFactory { Uri = broker }.CreateConnectionAsync());
        await Task.WhenAll(bus.StartAsync(), record ? probe.RecordAsync() : Task.CompletedTask);
        return probe;
    }

    /// <summary>The events of one type that have been published since the probe started, its own among them.</summary>
    public List<T> Recorded<T>(Func<T, bool>? wanted = null)
        where T : BusEvent => [.. _recorded.OfType<T>().Where(wanted ?? (_ => true))];

    /// <summary>The first such event, once it has been published.</summary>
    public async Task<T> WaitForAsync<T>(Func<T, bool> wanted)
        where T : BusEvent
    {
        await Eventually.True(() => Recorded(wanted).Count > 0, expression: $"a matching {typeof(T).Name}");
        return Recorded(wanted)[0];
    }

    /// <summary>Publishes the events, batched by type, and returns when the broker has confirmed them.</summary>
    public Task PublishAsync(params IEnumerable<BusEvent> events) => new EventPublisher(_bus).PublishAsync(events, CancellationToken.None);

    /// <summary>Publishes the events, and returns when the service has applied them. Nobody else may send those types now.</summary>
    public async Task DeliverAsync(ServiceHost host, params IReadOnlyList<BusEvent> events)
    {
        var goals = events.CountBy(busEvent => busEvent.GetType())
            .ToDictionary(sent => sent.Key, sent => host.Handled(sent.Key) + sent.Value);
        await PublishAsync(events);
        await Eventually.True(() => goals.All(goal => host.Handled(goal.Key) >= goal.Value), expression: "the events to be handled");
    }

    public async ValueTask DisposeAsync()
    {
        await _bus.StopAsync();
        await _connection.DisposeAsync();
    }

    private async Task RecordAsync()
    {
        var channel = await _connection.CreateChannelAsync();
        var queue = (await channel.QueueDeclareAsync()).QueueName;
        var types = Routes.Receivers.Keys.ToDictionary(Routes.Exchange);
        foreach (var exchange in types.Keys)
        {
            await channel.ExchangeDeclareAsync(exchange, ExchangeType.Fanout, durable: true);
            await channel.QueueBindAsync(queue, exchange, routingKey: "");
        }

        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            using var envelope = JsonDocument.Parse(delivery.Body);
            foreach (var element in envelope.RootElement.GetProperty("message").GetProperty("events").EnumerateArray())
            {
                _recorded.Enqueue((BusEvent)element.Deserialize(types[delivery.Exchange], BusJson.Options)!);
            }

            return Task.CompletedTask;
        };
        await channel.BasicConsumeAsync(queue, autoAck: true, consumer);
    }
}
