using Grpc.Core;
using Weir.Internal.V1;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;
using Weir.V1;
using static Weir.Contracts.ServiceNames;

namespace Weir.QueryApi.Backends;

/// <summary>Registers the clients through which query-api calls the other services and Bluesky.</summary>
internal static class BackendSetup
{
    public static IServiceCollection AddBackends(this IServiceCollection services)
    {
        services.AddSettings<ServiceKeyOptions>("Auth");
        services.AddSettings<BackendOptions>("Services");
        return services
            .AddBluesky()
            .AddSingleton<BackendChannels>()
            .AddClient<CandidateService.CandidateServiceClient>(NetworkCrawler)
            .AddClient<DirectoryService.DirectoryServiceClient>(NetworkCrawler)
            .AddClient<ErasureService.ErasureServiceClient>(NetworkCrawler)
            .AddClient<MemberService.MemberServiceClient>(NetworkCrawler)
            .AddClient<NetworkService.NetworkServiceClient>(NetworkCrawler)
            .AddClient<ReactionService.ReactionServiceClient>(NetworkCrawler)
            .AddClient<ReaderService.ReaderServiceClient>(NetworkCrawler)
            .AddClient<RelationshipService.RelationshipServiceClient>(NetworkCrawler)
            .AddClient<SignalService.SignalServiceClient>(NetworkCrawler)
            .AddClient<SimilarityService.SimilarityServiceClient>(NetworkCrawler)
            .AddClient<ViewerService.ViewerServiceClient>(NetworkCrawler)
            .AddClient<CollectionService.CollectionServiceClient>(ActivityFanout)
            .AddClient<FanoutService.FanoutServiceClient>(ActivityFanout)
            .AddClient<IngestService.IngestServiceClient>(FirehoseIngest)
            .AddClient<SourceFeedService.SourceFeedServiceClient>(FirehoseIngest)
            .AddClient<MastodonService.MastodonServiceClient>(DedupProxy)
            .AddClient<ProxyService.ProxyServiceClient>(DedupProxy)
            .AddClient<JanitorService.JanitorServiceClient>(RetentionJanitor);
    }

    private static IServiceCollection AddClient<TClient>(this IServiceCollection services, string service)
        where TClient : ClientBase<TClient> =>
        services.AddSingleton(provider =>
        {
            var invoker = provider.GetRequiredService<BackendChannels>().To(service);
            return ActivatorUtilities.CreateInstance<TClient>(provider, invoker);
        });
}
