using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Filter;

internal static class FilterSetup
{
    public static IServiceCollection AddFilter(this IServiceCollection services) => services
        .AddSingleton<FilterMirror>()
        .AddWorker<FilterSync>(new WorkerSchedule(FilterSync.Interval))
        .AddSingleton<CitedAuthors>()
        .AddWorker<CitedAuthorSync>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(2)))
        .AddExpiry<CitedAuthorSync>();
}
