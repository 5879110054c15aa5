using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// Registers the two sets of accounts that frames are checked against, and their workers.
/// </summary>
internal static class FilterSetup
{
    public static IServiceCollection AddFilter(this IServiceCollection services) => services
        .AddSingleton<DidFilterCache>()
        .AddWorker<DidFilterRefreshWorker>(new WorkerSchedule(DidFilterRefreshWorker.Interval))
        .AddSingleton<CitedAuthorCache>()
        .AddScoped<CitedAuthorStore>()
        .AddWorker<CitedAuthorSyncWorker>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(2)))
        .AddExpiry<CitedAuthorStore>();
}
