using System.Text.Json;
using MassTransit;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Weir.Consumers;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;
using Weir.Shared.Retention;

namespace Weir.Shared.Bus;

/// <summary>Connects a service to RabbitMQ through MassTransit, and registers its event handlers.</summary>
public static class BusSetup
{
    /// <summary>How many of a queue's messages one replica holds unacknowledged, and so can handle together.</summary>
    private const int PrefetchCount = 50;

    /// <summary>
    /// Connects to RabbitMQ, relays the outbox, and consumes the queue of every handler that the service adds.
    /// </summary>
    /// <param name="outboxDelay">How long an event may wait in the outbox for others to travel with.</param>
    public static WebApplicationBuilder AddBus(this WebApplicationBuilder builder, TimeSpan outboxDelay = default)
    {
        // MassTransit reports usage to its vendor unless told not to, and this variable overrides what the code says.
        Environment.SetEnvironmentVariable("MASSTRANSIT_USAGE_TELEMETRY", "false");

        builder.Services.AddSingleton<EventPublisher>().AddSingleton<BusMetrics>();
        builder.Services.AddWorker<OutboxRelay>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(1), Rest: outboxDelay));
        builder.Services.AddMassTransit(bus =>
        {
            bus.DisableUsageTelemetry();
            bus.ConfigureHealthCheckOptions(check =>
            {
                check.Name = "rabbitmq";
                check.Tags.Add(Health.Survivable);
            });
            bus.UsingRabbitMq((services, rabbit) =>
            {
                ConfigureBroker(rabbit, new Uri(services.RequiredConnectionString("RabbitMq")));
                foreach (var subscription in services.GetServices<Subscription>())
                {
                    subscription(services, rabbit);
                }
            });
        });

        // A consumer that is waiting out an outage is cancelled, and its message goes back to the queue.
        builder.Services.Configure<MassTransitHostOptions>(host => host.ConsumerStopTimeout = TimeSpan.FromSeconds(5));
        return builder;
    }

    /// <summary>Sets the broker, the wire format and the topology, which every publisher and consumer shares.</summary>
    public static void ConfigureBroker(IRabbitMqBusFactoryConfigurator rabbit, Uri broker)
    {
        BrokerRules.ConfigureHost(rabbit, broker);
        rabbit.ConfigureJsonSerializerOptions(json => new JsonSerializerOptions(json)
        {
            WriteIndented = false,
            DefaultIgnoreCondition = BusJson.Options.DefaultIgnoreCondition,
            Converters = { BusJson.Options.Converters[0] },
        });
        foreach (var kind in EventKind.All)
        {
            kind.Declare(rabbit);
        }
    }

    /// <summary>
    /// Consumes this service's queue of <typeparamref name="TEvent"/>, which <see cref="Routes"/> must list.
    /// </summary>
    public static IServiceCollection AddHandler<TEvent, THandler>(this IServiceCollection services)
        where TEvent : BusEvent
        where THandler : class, IHandler<TEvent>
    {
        services.AddScoped<IHandler<TEvent>, THandler>().AddSingleton<BatchConsumer<TEvent>>();
        return services.AddSingleton<Subscription>((provider, rabbit) =>
        {
            var service = provider.GetRequiredService<ServiceIdentity>().Name;
            if (!Routes.Receivers[typeof(TEvent)].Contains(service))
            {
                throw new InvalidOperationException(
                    $"{nameof(Routes)} does not send {typeof(TEvent).Name} to {service}.");
            }

            rabbit.ReceiveEndpoint(Routes.Queue(service, typeof(TEvent)), endpoint =>
            {
                BrokerRules.ConfigureQueue(endpoint);
                endpoint.PrefetchCount = PrefetchCount;
                endpoint.ConcurrentMessageLimit = PrefetchCount;
                endpoint.PublishFaults = false;
                endpoint.Instance(provider.GetRequiredService<BatchConsumer<TEvent>>());
            });
        });
    }

    /// <summary>
    /// Has the service answer the janitor. Each <typeparamref name="TExpiry"/> deletes from its own tables.
    /// </summary>
    public static IServiceCollection AddExpiry<TExpiry>(this IServiceCollection services) where TExpiry : class, IExpiry
    {
        if (!services.Any(service => service.ServiceType == typeof(IExpiry)))
        {
            services.AddHandler<PurgeRequested, PurgeHandler>();
        }

        return services.AddScoped<IExpiry, TExpiry>();
    }

    /// <summary>
    /// Adds one queue to the bus. These are collected first, because the bus is configured only once.
    /// </summary>
    private delegate void Subscription(IServiceProvider services, IRabbitMqBusFactoryConfigurator rabbit);
}
