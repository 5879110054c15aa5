using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Crawl.Members;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Crawl.Records;
using Weir.NetworkCrawler.Graph;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>Registers the crawl: all that reads Bluesky and keeps members' networks current.</summary>
internal static class CrawlSetup
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    public static IServiceCollection AddCrawl(this IServiceCollection services)
    {
        services.AddSettings<CrawlOptions>("Crawl");
        services.AddSettings<NetworkOptions>("Network");
        services.AddSettings<JetstreamOptions>("Jetstream");
        return services
            .AddScoped<IGraphObserver, GraphObserver>()
            .AddScoped<IAccountDirectory, AccountDirectory>()
            .AddAccounts()
            .AddFollows()
            .AddNetworks()
            .AddExpiry<CrawlExpiry>()
            .AddExpiry<ReactionExpiry>();
    }

    private static IServiceCollection AddAccounts(this IServiceCollection services) => services
        .AddBluesky()
        .AddScoped<ProfileStore>()
        .AddScoped<ActorResolver>()
        .AddScoped<MemberWriter>()
        .AddScoped<AccountReleaser>()
        .AddWorker<ProfileFetcher>(new WorkerSchedule(Second, Lock: "profiles"))
        .AddWorker<DeclarationReader>(new WorkerSchedule(Second, Concurrency: 2))
        .AddHandler<AccountChanged, AccountHandler>()
        .AddHandler<ProfileRecordChanged, AccountHandler>();

    private static IServiceCollection AddFollows(this IServiceCollection services) => services
        .AddSingleton<CrawlClaims>()
        .AddSingleton<CrawlMetrics>()
        .AddScoped<CrawlQueue>()
        .AddScoped<FollowListWriter>()
        .AddScoped<LiveFollows>()
        .AddScoped<RecordEdges>()
        .AddWorker<Crawler>(
            provider => new WorkerSchedule(Second, Lock: "crawl", provider.Settings<CrawlOptions>().Concurrency))
        .AddWorker<CrawlScheduler>(new WorkerSchedule(CrawlScheduler.Interval))
        .AddWorker<BlockReader>(new WorkerSchedule(Second, Lock: "blocks"))
        .AddWorker<FollowListEmbedder>(new WorkerSchedule(5 * Second, Lock: "list-embeddings"))
        .AddHandler<GraphRecordChanged, GraphRecordHandler>();

    private static IServiceCollection AddNetworks(this IServiceCollection services) => services
        .AddScoped<NetworkSources>()
        .AddScoped<NetworkSummary>()
        .AddScoped<FilterTiers>()
        .AddSingleton<FilterPublisher.Progress>()
        .AddScoped<NetworkStore>()
        .AddScoped<NetworkReader>()
        .AddScoped<SourceCounter>()
        .AddScoped<WatchList>()
        .AddWorker<NetworkAdjuster>(new WorkerSchedule(Second / 4))
        .AddWorker<NetworkDeriver>(new WorkerSchedule(Second / 2))
        .AddWorker<Readership>(new WorkerSchedule(10 * Second))
        .AddWorker<WatchListSweeper>(new WorkerSchedule(2 * Second, Lock: "watch-list"))
        .AddWorker<FilterPublisher>(new WorkerSchedule(Second / 2));
}
