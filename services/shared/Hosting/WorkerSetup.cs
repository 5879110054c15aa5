using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Weir.Shared.Hosting;

/// <summary>
/// Registers an <see cref="IWorker"/> together with the loop that runs it and the signal that wakes it.
/// </summary>
public static class WorkerSetup
{
    public static IServiceCollection AddWorker<TWorker>(this IServiceCollection services, WorkerSchedule schedule)
        where TWorker : class, IWorker => services.AddWorker<TWorker>(_ => schedule);

    /// <param name="schedule">Makes the schedule, for one that depends on settings.</param>
    public static IServiceCollection AddWorker<TWorker>(
        this IServiceCollection services, Func<IServiceProvider, WorkerSchedule> schedule)
        where TWorker : class, IWorker
    {
        services.TryAddScoped<TWorker>();
        services.TryAddSingleton<WorkSignal<TWorker>>();
        return services.AddHostedService(
            provider => ActivatorUtilities.CreateInstance<WorkerLoop<TWorker>>(provider, schedule(provider)));
    }
}
