using Weir.ActivityFanout.Accounts;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Collections;
using Weir.ActivityFanout.Delivery;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Posts;
using Weir.ActivityFanout.Reading;
using Weir.ActivityFanout.Retention;
using Weir.ActivityFanout.Saves;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Pacing;

namespace Weir.ActivityFanout;

/// <summary>Registers each feature's services, event handlers and workers.</summary>
internal static class Features
{
    public static IServiceCollection AddActivities(this IServiceCollection services) => services
        .AddScoped<ActivityWriter>()
        .AddScoped<SaveWriter>()
        .AddScoped<ActivityCalls>()
        .AddScoped<CollectionOwnership>()
        .AddScoped<MemberLimits>()
        .AddPacedHandler<PostCreated, PostHandler>(TimeSpan.FromMilliseconds(200))
        .AddHandler<PostDeleted, PostHandler>()
        .AddHandler<CardSaved, CardHandler>()
        .AddHandler<CardRemoved, CardHandler>()
        .AddHandler<AccountChanged, AccountHandler>()
        .AddHandler<AccountErased, AccountHandler>()
        .AddHandler<VisibilityChanged, VisibilityHandler>()
        .AddHandler<AccountReleased, AccountHandler>();

    public static IServiceCollection AddDelivery(this IServiceCollection services)
    {
        services.AddSettings<FeedOptions>("Feeds");
        return services
            .AddSingleton<FanoutMetrics>()
            .AddScoped<FanoutWriter>()
            .AddScoped<EntryTrimmer>()
            .AddSingleton<TrimProgress>()
            .AddHandler<FollowChanged, FollowHandler>()
            .AddWorker<ChunkWorker>(new WorkerSchedule(Poll: TimeSpan.FromSeconds(1), Concurrency: 2))
            .AddWorker<TrimWorker>(provider =>
                new WorkerSchedule(provider.Settings<FeedOptions>().TrimInterval, Lock: "feed-trim"));
    }

    public static IServiceCollection AddReading(this IServiceCollection services) => services
        .AddSingleton<FeedDatabase>()
        .AddSingleton<CandidateReader>()
        .AddSingleton<FeedReader>()
        .AddSingleton<ArrivalReader>();

    public static IServiceCollection AddRetention(this IServiceCollection services) =>
        services.AddExpiry<FeedExpiry>();
}
