using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Status;

internal static class StatusSetup
{
    public static IServiceCollection AddStatus(this IServiceCollection services)
    {
        services.AddHealthChecks().AddCheck<StreamHealth>("jetstream", tags: [Health.Live]);
        return services
            .AddSingleton<StreamState>()
            .AddSingleton<StatusBoard>()
            .AddSingleton<IngestMetrics>()
            .AddWorker<StatusRefresh>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(5)));
    }
}
