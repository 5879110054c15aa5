using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Status;

/// <summary>Registers the service's status, health check and metrics.</summary>
internal static class StatusSetup
{
    public static IServiceCollection AddStatus(this IServiceCollection services)
    {
        services.AddHealthChecks().AddCheck<JetstreamHealthCheck>("jetstream", tags: [Health.Live]);
        return services
            .AddSingleton<StreamState>()
            .AddSingleton<StatusReporter>()
            .AddSingleton<IngestMetrics>()
            .AddWorker<StatusRefreshWorker>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(5)));
    }
}
