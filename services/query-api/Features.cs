using Weir.Contracts.Messages;
using Weir.QueryApi.Graph;
using Weir.QueryApi.Links;
using Weir.QueryApi.Members;
using Weir.QueryApi.Previews;
using Weir.QueryApi.Recommendations;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Bus;
using Weir.Shared.Retention;

namespace Weir.QueryApi;

/// <summary>What each feature is made of.</summary>
internal static class Features
{
    public static IServiceCollection AddViewers(this IServiceCollection services)
    {
        services.AddSettings<ViewerOptions>("Viewers");
        return services
            .AddSingleton<ViewerStore>()
            .AddSingleton<ProfileDirectory>()
            .AddScoped<PageSnapshots>()
            .AddHandler<NetworkChanged, NetworkChangedHandler>()
            .AddHandler<MemberRemoved, MemberRemovedHandler>();
    }

    public static IServiceCollection AddRecommendations(this IServiceCollection services)
    {
        services.AddSettings<RankingOptions>("Ranking");
        return services.AddSingleton<Neighborhoods>().AddSingleton<GraphWalks>().AddScoped<Recommender>().AddScoped<RecommendationPages>();
    }

    public static IServiceCollection AddLinks(this IServiceCollection services)
    {
        services.AddSettings<RetentionOptions>(RetentionOptions.Section);
        services.AddSettings<PreviewOptions>("Previews");
        services.AddHealthChecks().AddCheck<ShareIndex>("shares");
        return services
            .AddSingleton<ShareIndex>()
            .AddSingleton<ShareMetrics>()
            .AddSingleton<PageFetcher>()
            .AddScoped<PostWriter>()
            .AddScoped<ShareDeriver>()
            .AddScoped<LinkWriter>()
            .AddScoped<LinkQueries>()
            .AddScoped<LinkCards>()
            .AddScoped<SavedLinks>()
            .AddSingleton<RecentRankings>()
            .AddScoped<TopLinks>()
            .AddScoped<LinkPosts>()
            .AddScoped<MastodonHandler>()
            .AddWorker<ShareIndexKeeper>(new WorkerSchedule(TimeSpan.FromMilliseconds(250)))
            .AddWorker<Sweeper>(new WorkerSchedule(TimeSpan.FromMinutes(1)))
            .AddWorker<PreviewWorker>(new WorkerSchedule(TimeSpan.FromSeconds(1), Concurrency: 3))
            .AddHandler<PostCreated, PostHandler>()
            .AddHandler<PostDeleted, PostHandler>()
            .AddHandler<ActivityAdded, SavedLinkHandler>()
            .AddHandler<ActivityRemoved, SavedLinkHandler>()
            .AddHandler<StatusShared, MastodonHandler>()
            .AddHandler<StatusDeleted, MastodonHandler>()
            .AddHandler<MastodonUnlinked, MastodonHandler>()
            .AddHandler<AccountChanged, AccountHandler>()
            .AddHandler<AccountReleased, AccountHandler>()
            .AddHandler<VisibilityChanged, AccountHandler>()
            .AddExpiry<ShareExpiry>();
    }
}
