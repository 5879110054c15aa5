using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Moderation;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Indexing.Previews;
using Weir.QueryApi.Indexing.Retention;
using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Indexing.Sources;
using Weir.Shared.Bus;

namespace Weir.QueryApi.Indexing;

/// <summary>The indexing module turns events into posts, links and shares, and fetches the links' previews.</summary>
internal static class IndexingSetup
{
    public static IServiceCollection AddIndexing(this IServiceCollection services)
    {
        services.AddSettings<PreviewOptions>("Previews");

        services.AddSingleton<IndexingMetrics>();
        services.AddScoped<PostWriter>().AddScoped<LinkWriter>().AddScoped<ShareDeriver>();
        services.AddScoped<LinkReviser>().AddScoped<PostCards>().AddScoped<Release1Links>();
        services.AddWorker<LinkMender>(new WorkerSchedule(TimeSpan.FromHours(1), Lock: "mend links"));
        services.AddScoped<SavedLinks>().AddScoped<MemberCards>().AddScoped<MastodonAccounts>();

        // The sources of shares.
        services.AddHandler<PostCreated, BlueskyPostHandler>().AddHandler<PostDeleted, BlueskyPostHandler>();
        services.AddHandler<ActivityAdded, ActivityHandler>().AddHandler<ActivityRemoved, ActivityHandler>();
        services.AddHandler<StatusShared, MastodonHandler>().AddHandler<StatusDeleted, MastodonHandler>();
        services.AddHandler<MastodonUnlinked, MastodonHandler>();

        services.AddHandler<AccountChanged, AccountHandler>();
        services.AddHandler<AccountErased, AccountErasedHandler>();
        services.AddHandler<AccountReleased, AccountHandler>();
        services.AddHandler<VisibilityChanged, AccountHandler>();

        services.AddSingleton<PageFetcher>().AddSingleton<BlueskyAddresses>().AddScoped<PreviewQueue>();
        services.AddWorker<PreviewWorker>(new WorkerSchedule(TimeSpan.FromSeconds(1), Concurrency: 3));

        services.AddWorker<ShareChangeSweeper>(new WorkerSchedule(TimeSpan.FromMinutes(1)));

        services.AddSettings<ModerationOptions>("Moderation");
        services.AddSingleton<ShownContent>().AddSingleton<AppViewChecks>().AddSingleton<ModerationCache>();
        services.AddScoped<ContentChecker>().AddScoped<BlueskyBlocks>();
        services.AddWorker<ModerationWorker>(new WorkerSchedule(TimeSpan.FromSeconds(2)));
        return services.AddExpiry<ShareExpiry>();
    }
}
