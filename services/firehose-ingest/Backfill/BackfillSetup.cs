using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Backfill;

internal static class BackfillSetup
{
    public static IServiceCollection AddBackfill(this IServiceCollection services)
    {
        services.AddSettings<BackfillOptions>("Backfill");
        return services
            .AddSingleton<BackfillPlanner>()
            .AddScoped<BackfillQueue>()
            .AddScoped<PostBackfill>()
            .AddScoped<SavedLinkBackfill>()
            .AddHandler<FollowChanged, BackfillTriggers>()
            .AddHandler<NetworkChanged, BackfillTriggers>()
            .AddHandler<AccountReleased, BackfillTriggers>()
            .AddExpiry<BackfillQueue>()
            .AddWorker<Backfiller>(provider =>
                new WorkerSchedule(Poll: TimeSpan.FromSeconds(2), Concurrency: provider.Settings<BackfillOptions>().Concurrency));
    }
}
