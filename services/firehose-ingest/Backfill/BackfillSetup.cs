using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Registers the services that fetch what accounts posted before Weir listened to them.
/// </summary>
internal static class BackfillSetup
{
    public static IServiceCollection AddBackfill(this IServiceCollection services)
    {
        services.AddSettings<BackfillOptions>("Backfill");
        return services
            .AddSingleton<BackfillPlanner>()
            .AddSingleton<AppViewOutage>()
            .AddScoped<BackfillQueue>()
            .AddScoped<AuthorFeedReader>()
            .AddScoped<SavedLinkReader>()
            .AddHandler<FollowChanged, NetworkChangeHandler>()
            .AddHandler<NetworkChanged, NetworkChangeHandler>()
            .AddHandler<AccountReleased, NetworkChangeHandler>()
            .AddExpiry<BackfillQueue>()
            .AddWorker<BackfillWorker>(provider => new WorkerSchedule(
                Poll: TimeSpan.FromSeconds(2),
                Concurrency: provider.Settings<BackfillOptions>().Concurrency));
    }
}
