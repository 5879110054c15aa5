using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Surfaces.Api.Json;
using Weir.QueryApi.Surfaces.Api.Streams;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The gRPC API and the same calls as JSON. <see cref="AuthInterceptor"/> authenticates every call in <c>weir.v1</c>
/// before it runs. Reflection, health and the OpenAPI document are open to anyone.
/// </summary>
internal static class PublicApi
{
    public const int MaxRequestBytes = 16 << 20;

    public static IServiceCollection AddPublicApi(this IServiceCollection services)
    {
        services.Configure<KestrelServerOptions>(kestrel => kestrel.Limits.MaxRequestBodySize = MaxRequestBytes);
        services
            .AddGrpc(grpc =>
            {
                grpc.MaxReceiveMessageSize = MaxRequestBytes;
                grpc.Interceptors.Add<JsonErrors.CallStart>();
                grpc.Interceptors.Add<OutageInterceptor>();
                grpc.Interceptors.Add<AuthInterceptor>();
            })
            .AddJsonTranscoding(
                json => json.TypeRegistry = TypeRegistry.FromMessages(Google.Rpc.BadRequest.Descriptor));
        services.AddGrpcReflection();
        services.AddGrpcHealthChecks(
            health => health.Services.Map("", check => !check.Tags.Contains(Health.Survivable)));
        services.AddOpenApiDocument();

        services.AddSettings<WatchOptions>("Feeds");
        services.AddSingleton<LastPosition>().AddSingleton<StreamMetrics>();
        services.AddScoped<ActivityNotes>();
        return services.AddScoped<FeedChooser>().AddScoped<FeedWatcher>().AddScoped<StatusReport>();
    }

    public static WebApplication MapPublicApi(this WebApplication app)
    {
        var api = app.MapGroup("");
        api.ExplainUnreadableJson();
        api.MapGrpcService<LinkRpc>();
        api.MapGrpcService<FeedRpc>();
        api.MapGrpcService<CollectionRpc>();
        api.MapGrpcService<MemberRpc>();
        api.MapGrpcService<SourceRpc>();
        api.MapGrpcService<TokenRpc>();
        api.MapGrpcService<NetworkRpc>();
        api.MapGrpcService<RelationshipRpc>();
        api.MapGrpcService<SignalRpc>();
        api.MapGrpcService<MastodonRpc>();
        api.MapGrpcService<SimilarityRpc>();
        api.MapGrpcService<RecommendationRpc>();
        api.MapGrpcService<ErasureRpc>();
        api.MapGrpcService<OperationsRpc>();

        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService().LimitByAddress();
        app.MapSwagger("/openapi/{documentName}.json").LimitByAddress();
        return app;
    }
}
