using Weir.Contracts.Messages;
using Weir.QueryApi.Ranking.Feeds;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Recommendations;
using Weir.QueryApi.Ranking.Recommendations.Voting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Snapshots;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Bus;
using Weir.Shared.Retention;

namespace Weir.QueryApi.Ranking;

/// <summary>
/// The ranking module decides what a reader is shown: top links, recommendations and feed pages. It reads what the
/// indexing module and the other services have stored, and passes all of it through the visibility policy.
/// </summary>
internal static class RankingSetup
{
    public static IServiceCollection AddRanking(this IServiceCollection services)
    {
        services.AddSettings<ViewerOptions>("Viewers");
        services.AddSingleton<ViewerStore>().AddSingleton<ProfileDirectory>().AddScoped<Audiences>();
        services.AddHandler<NetworkChanged, NetworkChangedHandler>();

        services.AddSingleton<RecentReaders>().AddWorker<ReaderReporter>(new WorkerSchedule(TimeSpan.FromSeconds(5)));

        services.AddSettings<ShareMemoryOptions>("Shares");
        services.AddSingleton<ShareIndex>().AddHealthChecks().AddCheck<ShareIndex>("shares");
        services.AddWorker<ShareIndexWorker>(new WorkerSchedule(TimeSpan.FromMilliseconds(250)));

        services.AddScoped<PageSnapshots>();
        services.AddWorker<PageSnapshotSweeper>(new WorkerSchedule(TimeSpan.FromMinutes(1)));

        services.AddSettings<RetentionOptions>(RetentionOptions.Section);
        services.AddSingleton<LinkRanker>().AddSingleton<RecentRankings>().AddSingleton<VisitorRanking>();
        services.AddScoped<LinkQueries>().AddScoped<LinkCards>().AddScoped<LinkShares>().AddScoped<LinkPresenter>();
        services.AddScoped<TopLinks>().AddScoped<LinkPosts>();
        services.AddScoped<RepresentativePosts>().AddScoped<CheckedLinks>();
        services.AddScoped<LinkSearch>().AddScoped<LinkComments>().AddScoped<SourceScopes>();

        services.AddOptions<RankingOptions>().Configure<IConfiguration>(RankingOptions.KeepTunedForYou);
        services.AddSettings<RankingOptions>(RankingOptions.Section);
        services.AddSingleton<Neighborhoods>().AddScoped<GraphQueries>();
        services.AddSingleton<Electorates>().AddScoped<Ranker>();
        services.AddScoped<Recommender>().AddScoped<RecommendationPages>();

        return services.AddScoped<FeedPages>();
    }
}
