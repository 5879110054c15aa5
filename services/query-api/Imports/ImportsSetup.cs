using Weir.Contracts.Messages;
using Weir.QueryApi.Imports.Mutes;
using Weir.QueryApi.Imports.Sources;
using Weir.Shared.Bus;

namespace Weir.QueryApi.Imports;

/// <summary>The imports module keeps copies of what members have on Bluesky: their mutes, lists and feeds.</summary>
internal static class ImportsSetup
{
    public static IServiceCollection AddImports(this IServiceCollection services)
    {
        services.AddSettings<SourceOptions>("Sources");
        services.AddScoped<SourceFinder>().AddScoped<Subscriptions>().AddScoped<SourceItems>();
        services.AddScoped<ListReader>().AddScoped<SourceFeedReader>().AddScoped<SourceBudget>();
        services.AddWorker<SourceWorker>(new WorkerSchedule(TimeSpan.FromSeconds(2), Concurrency: 2));
        services.AddHandler<ListItemChanged, ListItemHandler>();

        services.AddScoped<MuteImports>();
        return services.AddWorker<MuteImporter>(new WorkerSchedule(TimeSpan.FromSeconds(2), Concurrency: 2));
    }
}
