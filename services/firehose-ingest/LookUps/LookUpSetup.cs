using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.LookUps;

internal static class LookUpSetup
{
    /// <summary>Nothing rings for these workers. Half a second's wait fills a request, which the crawl's budget pays for too.</summary>
    public static IServiceCollection AddLookUps(this IServiceCollection services) => services
        .AddSingleton<KnownRecords>()
        .AddScoped<LookUpQueue>()
        .AddExpiry<LookUpQueue>()
        .AddWorker<PostLookUps>(new WorkerSchedule(Poll: TimeSpan.FromMilliseconds(500)))
        .AddWorker<CardLookUps>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(1)));
}
