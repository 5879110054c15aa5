using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.Shared.Pacing;

/// <summary>Registers the handlers of frequent events that can wait a moment.</summary>
public static class PacingSetup
{
    /// <summary>Adds a handler as <see cref="BusSetup.AddHandler"/> does, and lets its events collect.</summary>
    /// <param name="interval">The longest that an event waits for others.</param>
    public static IServiceCollection AddPacedHandler<TEvent, THandler>(
        this IServiceCollection services, TimeSpan interval)
        where TEvent : BusEvent
        where THandler : class, IHandler<TEvent>
    {
        services.TryAddScoped<THandler>();
        return services
            .AddSingleton(_ => new HandlerPace<TEvent>(interval))
            .AddHandler<TEvent, PacedHandler<TEvent, THandler>>();
    }
}
