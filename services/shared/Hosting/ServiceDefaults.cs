using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Hosting;
using Weir.Shared.Coordination;
using Weir.Shared.Outbound;

namespace Weir.Shared.Hosting;

/// <summary>What every service has: its ports, logs, traces, metrics, health checks, Redis and outbound HTTP.</summary>
public static class ServiceDefaults
{
    private static readonly TimeSpan DrainLimit = TimeSpan.FromSeconds(20);

    public static WebApplicationBuilder AddServiceDefaults(this WebApplicationBuilder builder, string serviceName)
    {
        builder.Services.AddSingleton(new ServiceIdentity(serviceName));
        builder.Services.TryAddSingleton(TimeProvider.System);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = DrainLimit);
        builder.AddHealth();

        builder.AddListeners();
        builder.AddTelemetry(serviceName);
        builder.AddRedis();
        builder.AddOutbound();
        return builder;
    }

    /// <summary>
    /// Maps <c>/healthz</c> and <c>/readyz</c> on every port, and <c>/metrics</c> on the operations port alone.
    /// </summary>
    public static WebApplication MapServiceDefaults(this WebApplication app)
    {
        app.MapHealth();

        // A Host header can name any port, so the test is on the socket.
        var opsPort = app.Services.Settings<ListenOptions>().OpsPort;
        app.UseOpenTelemetryPrometheusScrapingEndpoint(
            http => http.Connection.LocalPort == opsPort && http.Request.Path == "/metrics");
        return app;
    }
}
