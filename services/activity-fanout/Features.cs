using Weir.ActivityFanout.Accounts;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Delivery;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Posts;
using Weir.ActivityFanout.Reading;
using Weir.ActivityFanout.Retention;
using Weir.ActivityFanout.Saves;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.ActivityFanout;

internal static class Features
{
    public static IServiceCollection AddActivities(this IServiceCollection services) => services
        .AddScoped<ActivityWriter>()
        .AddScoped<SaveWriter>()
        .AddScoped<WrittenActivities>()
        .AddHandler<PostCreated, PostHandler>()
        .AddHandler<PostDeleted, PostHandler>()
        .AddHandler<CardSaved, CardHandler>()
        .AddHandler<CardRemoved, CardHandler>()
        .AddHandler<AccountChanged, AccountHandler>()
        .AddHandler<VisibilityChanged, VisibilityHandler>()
        .AddHandler<AccountReleased, AccountHandler>();

    public static IServiceCollection AddDelivery(this IServiceCollection services)
    {
        services.AddSettings<FeedOptions>("Feeds");
        return services
            .AddSingleton<FanoutMetrics>()
            .AddScoped<Fanout>()
            .AddSingleton<TrimProgress>()
            .AddHandler<FollowChanged, FollowHandler>()
            .AddWorker<ChunkWorker>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(1), Concurrency: 2))
            .AddWorker<TrimWorker>(provider => new WorkerSchedule(provider.Settings<FeedOptions>().TrimInterval, Lock: "feed-trim"));
    }

    public static IServiceCollection AddReading(this IServiceCollection services) => services
        .AddSingleton<FeedDatabase>()
        .AddSingleton<Candidates>()
        .AddSingleton<FeedReader>()
        .AddSingleton<ArrivalReader>();

    public static IServiceCollection AddRetention(this IServiceCollection services) => services.AddExpiry<FeedExpiry>();
}
