using System.Collections.Concurrent;
using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Microsoft.Extensions.Options;
using Weir.Contracts;
using Weir.Internal.V1;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Backends;

/// <summary>Where the other services' internal gRPC is. A service with no address is taken not to be deployed.</summary>
internal sealed class BackendOptions
{
    public Uri? FirehoseIngest { get; set; }

    public Uri? NetworkCrawler { get; set; }

    public Uri? ActivityFanout { get; set; }

    public Uri? DedupProxy { get; set; }

    public Uri? RetentionJanitor { get; set; }

    public Uri? AddressOf(string service) => service switch
    {
        ServiceNames.FirehoseIngest => FirehoseIngest,
        ServiceNames.NetworkCrawler => NetworkCrawler,
        ServiceNames.ActivityFanout => ActivityFanout,
        ServiceNames.DedupProxy => DedupProxy,
        ServiceNames.RetentionJanitor => RetentionJanitor,
        _ => null,
    };
}

internal static class BackendSetup
{
    public static IServiceCollection AddBackends(this IServiceCollection services)
    {
        services.AddSettings<ServiceKeyOptions>("Auth");
        services.AddSettings<BackendOptions>("Services");
        return services
            .AddSingleton<Channels>()
            .AddBackend(ServiceNames.NetworkCrawler, calls => new MemberService.MemberServiceClient(calls))
            .AddBackend(ServiceNames.NetworkCrawler, calls => new NetworkService.NetworkServiceClient(calls))
            .AddBackend(ServiceNames.NetworkCrawler, calls => new RelationshipService.RelationshipServiceClient(calls))
            .AddBackend(ServiceNames.NetworkCrawler, calls => new SignalService.SignalServiceClient(calls))
            .AddBackend(ServiceNames.NetworkCrawler, calls => new SimilarityService.SimilarityServiceClient(calls))
            .AddBackend(ServiceNames.NetworkCrawler, calls => new CandidateService.CandidateServiceClient(calls))
            .AddBackend(ServiceNames.NetworkCrawler, calls => new DirectoryService.DirectoryServiceClient(calls))
            .AddBackend(ServiceNames.NetworkCrawler, calls => new ViewerService.ViewerServiceClient(calls))
            .AddBackend(ServiceNames.FirehoseIngest, calls => new IngestService.IngestServiceClient(calls))
            .AddBackend(ServiceNames.DedupProxy, calls => new MastodonService.MastodonServiceClient(calls))
            .AddBackend(ServiceNames.DedupProxy, calls => new ProxyService.ProxyServiceClient(calls))
            .AddBackend(ServiceNames.RetentionJanitor, calls => new JanitorService.JanitorServiceClient(calls));
    }

    /// <summary>
    /// Registers a client of another service. Its unary calls have a deadline, and its errors can be let through to the caller.
    /// </summary>
    public static IServiceCollection AddBackend<TClient>(
        this IServiceCollection services, string service, Func<CallInvoker, TClient> create)
        where TClient : class => services.AddSingleton(provider => create(provider.GetRequiredService<Channels>().To(service)));

    private sealed class Channels(IOptions<BackendOptions> backends, IOptions<ServiceKeyOptions> key) : IDisposable
    {
        // Never dialled: the interceptor refuses first.
        private static readonly Uri Nowhere = new("http://127.0.0.1:0");

        private readonly ConcurrentDictionary<string, GrpcChannel> _channels = new();

        public CallInvoker To(string service)
        {
            var address = backends.Value.AddressOf(service);
            return _channels.GetOrAdd(service, _ => InternalRpc.Connect(address ?? Nowhere, key.Value.ServiceKey))
                .Intercept(new BackendInterceptor(service, isDeployed: address is not null));
        }

        public void Dispose()
        {
            foreach (var channel in _channels.Values)
            {
                channel.Dispose();
            }
        }
    }
}
