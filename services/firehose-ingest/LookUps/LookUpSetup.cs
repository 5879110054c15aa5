using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>Registers the services that fetch the posts and cards which events refer to.</summary>
internal static class LookUpSetup
{
    // These workers only poll, and nothing wakes them early. The wait lets a request fill up,
    // which matters because look-ups share the AppView's rate limit with the crawl.
    public static IServiceCollection AddLookUps(this IServiceCollection services) => services
        .AddSingleton<KnownRecords>()
        .AddScoped<LookUpQueue>()
        .AddExpiry<LookUpQueue>()
        .AddWorker<PostLookUpWorker>(new WorkerSchedule(Poll: TimeSpan.FromMilliseconds(500)))
        .AddWorker<CardLookUpWorker>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(1)));
}
