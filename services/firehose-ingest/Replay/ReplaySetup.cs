using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Replay;

/// <summary>Registers the services that read many accounts' past posts at once from Jetstream's replay.</summary>
internal static class ReplaySetup
{
    public static IServiceCollection AddReplay(this IServiceCollection services) => services
        .AddScoped<ReplayQueue>()
        .AddScoped<ReplayLookUps>()
        .AddWorker<ReplayGatherer>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(2), Lock: "replay-gathering"))
        .AddWorker<ReplayWorker>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(2), Lock: "replay"));
}
