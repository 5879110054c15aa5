using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Erasure;
using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Limits;
using Weir.NetworkCrawler.Graph.Reactions;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.NetworkCrawler.Graph.Similarity;
using Weir.Shared.Bus;
using Weir.Shared.Pacing;

namespace Weir.NetworkCrawler.Graph;

/// <summary>Registers the graph: edges, signals, items and similarity. It knows nothing of the crawl.</summary>
internal static class GraphSetup
{
    /// <summary>Bluesky's posts and shares only feed recommendations, which are in no hurry.</summary>
    private static readonly TimeSpan FirehosePace = TimeSpan.FromMilliseconds(300);

    private static readonly TimeSpan SimilarityInterval = TimeSpan.FromSeconds(5);

    public static IServiceCollection AddGraph(this IServiceCollection services)
    {
        services.AddSettings<SimilarityOptions>("Similarity");
        services.AddSettings<MemberLimitOptions>(MemberLimitOptions.Section);
        return services.AddEdgesAndSignals().AddItems().AddSimilarity();
    }

    private static IServiceCollection AddEdgesAndSignals(this IServiceCollection services) => services
        .AddScoped<EdgeWriter>()
        .AddScoped<EdgeEffects>()
        .AddScoped<EdgeReader>()
        .AddScoped<WeightStore>()
        .AddScoped<SignalWriter>()
        .AddScoped<SignalUndoer>()
        .AddScoped<ReactionWriter>()
        .AddScoped<ViewerHistory>()
        .AddScoped<GraphEraser>()
        .AddScoped<MemberLimits>()
        .AddPacedHandler<LinkShared, LinkSharedHandler>(FirehosePace)
        .AddExpiry<SignalExpiry>();

    private static IServiceCollection AddItems(this IServiceCollection services) => services
        .AddScoped<ItemCatalog>()
        .AddScoped<AttributionReader>()
        .AddScoped<CandidateReader>()
        .AddScoped<ActivityHandler>()
        .AddPacedHandler<PostCreated, PostHandler>(FirehosePace)
        .AddHandler<PostDeleted, PostHandler>()
        .AddHandler<ActivityAdded, ActivityHandler>()
        .AddHandler<ActivityRemoved, ActivityHandler>()
        .AddExpiry<ItemExpiry>();

    private static IServiceCollection AddSimilarity(this IServiceCollection services) => services
        .AddSingleton<EmbeddingIndex>()
        .AddScoped<EmbeddingWriter>()
        .AddScoped<SimilarPairs>()
        .AddScoped<ItemSimilarity>()
        .AddWorker<ItemSimilarityWorker>(new WorkerSchedule(SimilarityInterval, Lock: "item-similarity"))
        .AddWorker<CreatorSimilarityWorker>(new WorkerSchedule(SimilarityInterval, Lock: "creator-similarity"))
        .AddExpiry<SimilarityExpiry>();
}
