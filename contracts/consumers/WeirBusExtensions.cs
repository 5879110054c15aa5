using System.Text.Json;
using MassTransit;
using MassTransit.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Weir.Contracts.Messages;

namespace Weir.Consumers;

/// <summary>
/// Lets a program receive Weir's events, such as <see cref="PostCreated"/>, <see cref="ActivityAdded"/> and
/// <see cref="FollowChanged"/>, in ordinary MassTransit consumers. Each event arrives at least once, in any order.
/// </summary>
public static class WeirBusExtensions
{
    /// <summary>
    /// Connects the bus to Weir's broker, and delivers to every registered consumer of one of Weir's events. It takes
    /// the place of <c>UsingRabbitMq</c>, and turns MassTransit's usage reports off.
    /// </summary>
    /// <param name="broker">Weir's virtual host, as <c>amqp://user:password@host:port/weir</c> or <c>amqps</c>.</param>
    /// <param name="queue">The program's own durable queue. Replicas that name the same queue share its events.</param>
    /// <param name="configure">Changes the queue's endpoint, for example to add retries.</param>
    public static void UsingWeir(
        this IBusRegistrationConfigurator bus,
        Uri broker,
        string queue,
        Action<IRabbitMqReceiveEndpointConfigurator>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(broker);
        if (broker is not { IsAbsoluteUri: true, Scheme: "amqp" or "amqps" })
        {
            throw new ArgumentException("The broker's address must start with amqp:// or amqps://.", nameof(broker));
        }

        bus.DisableUsageTelemetry();
        bus.UsingRabbitMq((context, rabbit) =>
        {
            BrokerRules.ConfigureHost(rabbit, broker);
            rabbit.ReceiveFromWeir(context, queue, configure);
            rabbit.ConfigureEndpoints(context);
        });
    }

    /// <summary>
    /// Does the same as <see cref="UsingWeir"/> on a bus that the program connects to Weir's virtual host itself. Call
    /// it before <c>ConfigureEndpoints</c>.
    /// </summary>
    public static void ReceiveFromWeir(
        this IRabbitMqBusFactoryConfigurator rabbit,
        IBusRegistrationContext context,
        string queue,
        Action<IRabbitMqReceiveEndpointConfigurator>? configure = null)
    {
        RequireOwnName(queue);
        var consumers = context.GetServices<IConsumerRegistration>()
            .Select(registration => registration.Type)
            .Where(consumer => EventsOf(consumer).Any())
            .ToList();
        if (consumers.Count == 0)
        {
            throw new ConfigurationException(
                "No consumer of Weir's events is registered. Add an IConsumer<PostCreated>, say, with AddConsumer.");
        }

        rabbit.ConfigureJsonSerializerOptions(
            json => new JsonSerializerOptions(json) { Converters = { new EventEnumConverter() } });
        rabbit.ReceiveEndpoint(queue, endpoint =>
        {
            BrokerRules.ConfigureQueue(endpoint);
            endpoint.PublishFaults = false;
            configure?.Invoke(endpoint);

            foreach (var eventType in consumers.SelectMany(EventsOf).Distinct())
            {
                BatchSplitter.For(eventType).Subscribe(endpoint);
            }

            foreach (var consumer in consumers)
            {
                endpoint.ConfigureConsumer(context, consumer);
            }
        });
    }

    private static IEnumerable<Type> EventsOf(Type consumer) => Routes.Receivers.Keys.Where(eventType =>
        consumer.IsAssignableTo(typeof(IConsumer<>).MakeGenericType(eventType))
        || consumer.IsAssignableTo(typeof(IConsumer<>).MakeGenericType(typeof(Batch<>).MakeGenericType(eventType))));

    /// <summary>A program that read one of Weir's own queues would take events away from that service.</summary>
    private static void RequireOwnName(string queue)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(queue);
        var prefixes = Contracts.ServiceNames.All.Append("weir").Select(name => name + ".");
        if (prefixes.FirstOrDefault(prefix => queue.StartsWith(prefix, StringComparison.Ordinal)) is { } taken)
        {
            throw new ArgumentException($"Names that start with '{taken}' are Weir's own.", nameof(queue));
        }
    }
}
