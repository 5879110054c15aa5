using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Accounts;
using Weir.NetworkCrawler.Crawl;
using Weir.NetworkCrawler.Filter;
using Weir.NetworkCrawler.Items;
using Weir.NetworkCrawler.Members;
using Weir.NetworkCrawler.Networks;
using Weir.NetworkCrawler.Records;
using Weir.NetworkCrawler.Relationships;
using Weir.NetworkCrawler.Signals;
using Weir.NetworkCrawler.Similarity;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;

namespace Weir.NetworkCrawler;

/// <summary>What each feature is made of.</summary>
internal static class Features
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    public static IServiceCollection AddAccounts(this IServiceCollection services) => services
        .AddBluesky()
        .AddScoped<Profiles>()
        .AddScoped<ActorResolver>()
        .AddScoped<Membership>()
        .AddWorker<ProfileFetcher>(new WorkerSchedule(Second, Lock: "profiles"))
        .AddWorker<DeclarationReader>(new WorkerSchedule(Second, Concurrency: 2))
        .AddHandler<AccountChanged, AccountHandler>()
        .AddHandler<ProfileRecordChanged, AccountHandler>();

    public static IServiceCollection AddCrawl(this IServiceCollection services)
    {
        services.AddSettings<CrawlOptions>("Crawl");
        return services
            .AddSingleton<CrawlClaims>()
            .AddSingleton<CrawlMetrics>()
            .AddScoped<CrawlQueue>()
            .AddScoped<FollowLists>()
            .AddScoped<LiveFollows>()
            .AddScoped<RecordEdges>()
            .AddWorker<Crawler>(provider => new(Second, Lock: "crawl", provider.Settings<CrawlOptions>().Concurrency))
            .AddWorker<CrawlScheduler>(new WorkerSchedule(5 * Second))
            .AddWorker<BlockReader>(new WorkerSchedule(Second, Lock: "blocks"))
            .AddHandler<GraphRecordChanged, GraphRecordHandler>()
            .AddExpiry<CrawlExpiry>();
    }

    public static IServiceCollection AddNetworks(this IServiceCollection services)
    {
        services.AddSettings<NetworkOptions>("Network");
        services.AddSettings<JetstreamOptions>("Jetstream");
        return services
            .AddScoped<NetworkSources>()
            .AddScoped<NetworkSummary>()
            .AddScoped<FilterTiers>()
            .AddSingleton<FilterPublisher.Progress>()
            .AddWorker<NetworkDeriver>(new WorkerSchedule(Second / 4, Lock: "networks"))
            .AddWorker<FilterPublisher>(new WorkerSchedule(Second / 4));
    }

    public static IServiceCollection AddRelationships(this IServiceCollection services) => services
        .AddScoped<EdgeWriter>()
        .AddScoped<EdgeEffects>()
        .AddScoped<EdgeReader>();

    public static IServiceCollection AddSignals(this IServiceCollection services) => services
        .AddScoped<Weights>()
        .AddScoped<SignalWriter>()
        .AddScoped<ItemCatalog>()
        .AddHandler<PostCreated, PostHandler>()
        .AddHandler<PostDeleted, PostHandler>()
        .AddHandler<LinkShared, LinkSharedHandler>()
        .AddHandler<ActivityAdded, ActivityHandler>()
        .AddHandler<ActivityRemoved, ActivityHandler>()
        .AddExpiry<SignalExpiry>();

    public static IServiceCollection AddSimilarity(this IServiceCollection services)
    {
        services.AddSettings<SimilarityOptions>("Similarity");
        return services
            .AddSingleton<EmbeddingIndex>()
            .AddScoped<Embeddings>()
            .AddScoped<SimilarPairs>()
            .AddScoped<ItemSimilarity>()
            .AddWorker<ItemSimilarityWorker>(new WorkerSchedule(5 * Second, Lock: "item-similarity"))
            .AddWorker<CreatorSimilarityWorker>(new WorkerSchedule(5 * Second, Lock: "creator-similarity"))
            .AddExpiry<SimilarityExpiry>();
    }
}
