using Weir.Contracts;
using Weir.Internal.V1;
using Weir.QueryApi.Backends;

namespace Weir.QueryApi.Feeds;

internal static class FeedSetup
{
    public static IServiceCollection AddFeeds(this IServiceCollection services)
    {
        services.AddSettings<WatchOptions>("Feeds");
        return services
            .AddBackend(ServiceNames.ActivityFanout, calls => new FanoutService.FanoutServiceClient(calls))
            .AddSingleton<LastPosition>()
            .AddSingleton<StreamCount>()
            .AddScoped<FeedChooser>()
            .AddScoped<FeedPages>()
            .AddScoped<FeedWatcher>();
    }
}
