using System.ComponentModel.DataAnnotations;
using Google.Protobuf.Reflection;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Access;

internal sealed class AuthOptions
{
    [Required(ErrorMessage = "It is missing. Give it a long random value.")]
    [MinLength(16)]
    public string AdminKey { get; set; } = "";
}

/// <summary>gRPC and its JSON form, with reflection and health. Every call in <c>weir.v1</c> is authenticated before it runs.</summary>
internal static class PublicApi
{
    private const int MaxRequestBytes = 16 << 20;

    public static IServiceCollection AddPublicApi(this IServiceCollection services)
    {
        services.AddSettings<AuthOptions>("Auth");
        services.AddSettings<RateLimitOptions>("RateLimit");
        services.Configure<Microsoft.AspNetCore.Server.Kestrel.Core.KestrelServerOptions>(
            kestrel => kestrel.Limits.MaxRequestBodySize = MaxRequestBytes);
        services
            .AddGrpc(grpc =>
            {
                grpc.MaxReceiveMessageSize = MaxRequestBytes;
                grpc.Interceptors.Add<OutageInterceptor>();
                grpc.Interceptors.Add<AuthInterceptor>();
            })
            .AddJsonTranscoding(json => json.TypeRegistry = TypeRegistry.FromMessages(Google.Rpc.BadRequest.Descriptor));
        services.AddGrpcReflection().AddGrpcHealthChecks(
            health => health.Services.Map("", check => !check.Tags.Contains(Health.Survivable)));
        return services.AddOpenApiDocument()
            .AddSingleton<TokenRateLimits>()
            .AddScoped<Caller>()
            .AddScoped<Tokens>()
            .AddScoped<Operations.StatusReport>();
    }

    public static WebApplication MapApiDefaults(this WebApplication app)
    {
        app.MapGrpcReflectionService();
        app.MapGrpcHealthChecksService();
        app.MapOpenApiDocument();
        return app;
    }
}
