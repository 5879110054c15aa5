using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Grpc.Net.Client;
using Grpc.Net.Client.Balancer;
using Grpc.Net.Client.Configuration;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Weir.Shared.Hosting;

namespace Weir.Shared.Rpc;

/// <summary>gRPC between Weir's own services. Every call carries the service key.</summary>
public static class InternalRpc
{
    /// <summary>Room for a batch of 10,000 edges, or for the state of a viewer with 100,000 follows.</summary>
    public const int MaxMessageBytes = 64 << 20;

    // By default a name is looked up again only when a connection fails, so a replica that was added would get no
    // calls.
    private static readonly ServiceProvider Resolvers = new ServiceCollection()
        .AddSingleton<ResolverFactory>(new DnsResolverFactory(refreshInterval: TimeSpan.FromSeconds(15)))
        .BuildServiceProvider();

    public static WebApplicationBuilder AddInternalRpc(this WebApplicationBuilder builder)
    {
        builder.Services.AddSettings<ServiceKeyOptions>("Auth");
        builder.Services.AddGrpc(grpc =>
        {
            grpc.MaxReceiveMessageSize = MaxMessageBytes;
            grpc.Interceptors.Add<OutageInterceptor>();
        });
        return builder;
    }

    /// <summary>Serves <typeparamref name="TService"/> to callers that have the service key.</summary>
    public static WebApplication MapInternalRpc<TService>(this WebApplication app) where TService : class
    {
        app.MapGrpcService<TService>().Add(endpoint =>
        {
            var expected = $"Bearer {app.Services.Settings<ServiceKeyOptions>().ServiceKey}";
            var serve = endpoint.RequestDelegate!;
            endpoint.RequestDelegate = http =>
                SecretsMatch(http.Request.Headers.Authorization.ToString(), expected)
                    ? serve(http)
                    : Results.Unauthorized().ExecuteAsync(http);
        });
        return app;
    }

    /// <summary>Compares two secrets in constant time, so that the time taken gives nothing away.</summary>
    public static bool SecretsMatch(string given, string expected) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(expected));

    /// <summary>
    /// Opens a channel to another service. With a <c>dns:///name:port</c> address, calls go round all the replicas
    /// behind the name.
    /// </summary>
    public static GrpcChannel Connect(Uri address, string serviceKey) =>
        GrpcChannel.ForAddress(address, new GrpcChannelOptions
        {
            // There is no ConnectTimeout. Once one has fired, the round-robin balancer can stay "connecting" to that
            // replica for ever.
            HttpHandler = new SocketsHttpHandler
            {
                UseProxy = false,
                EnableMultipleHttp2Connections = true,
                KeepAlivePingDelay = TimeSpan.FromSeconds(10),
                KeepAlivePingTimeout = TimeSpan.FromSeconds(10),
            },
            DisposeHttpClient = true,
            Credentials = ChannelCredentials.Create(
            address.Scheme == "https" ? ChannelCredentials.SecureSsl : ChannelCredentials.Insecure,
            CallCredentials.FromInterceptor((_, headers) =>
            {
                headers.Add("Authorization", $"Bearer {serviceKey}");
                return Task.CompletedTask;
            })),
            UnsafeUseInsecureChannelCallCredentials = true,
            MaxReceiveMessageSize = MaxMessageBytes,
            InitialReconnectBackoff = TimeSpan.FromMilliseconds(100),
            MaxReconnectBackoff = TimeSpan.FromSeconds(1),
            ServiceProvider = Resolvers,
            ServiceConfig = new ServiceConfig { LoadBalancingConfigs = { new RoundRobinConfig() } },
        });
}
