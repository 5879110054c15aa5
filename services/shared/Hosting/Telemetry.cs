using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Configuration.Memory;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Npgsql;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace Weir.Shared.Hosting;

/// <summary>Sets up JSON logs with trace ids, Prometheus metrics, and traces for an OTLP endpoint.</summary>
public static class Telemetry
{
    /// <summary>The name of Weir's own activity source and meter.</summary>
    public const string Name = "Weir";

    private const int MaxSeries = 200;

    public static ActivitySource Source { get; } = new(Name);

    // Request logs would hold URLs, and URLs can hold tokens. Outages are logged once, by whoever waits them out.
    private static readonly Dictionary<string, string?> DefaultLogLevels = new()
    {
        ["Logging:LogLevel:Microsoft"] = "Warning",
        ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
        ["Logging:LogLevel:Microsoft.AspNetCore.DataProtection"] = "Error",
        ["Logging:LogLevel:Microsoft.EntityFrameworkCore"] = "Critical",
        ["Logging:LogLevel:Microsoft.Extensions.Diagnostics.HealthChecks"] = "Critical",
        ["Logging:LogLevel:System.Net.Http"] = "Warning",
        ["Logging:LogLevel:Grpc"] = "Warning",
        ["Logging:LogLevel:MassTransit"] = "Warning",
        ["Logging:LogLevel:Yarp"] = "Warning",
    };

    internal static void AddTelemetry(this WebApplicationBuilder builder, string serviceName)
    {
        builder.Configuration.Sources.Insert(0, new MemoryConfigurationSource { InitialData = DefaultLogLevels });
        builder.Logging.ClearProviders()
            .Configure(
                logs => logs.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId)
            .AddJsonConsole(json =>
            {
                json.IncludeScopes = true;
                json.UseUtcTimestamp = true;
                json.TimestampFormat = "O";
            });

        builder.Services.AddSettings<TracingOptions>("Tracing");
        var exported = !string.IsNullOrEmpty(builder.Configuration.GetValue<string>("OTEL_EXPORTER_OTLP_ENDPOINT"));

        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(serviceName, "weir"))
            .WithMetrics(metrics => metrics
                .AddMeter(Name, "Npgsql")
                .AddAspNetCoreInstrumentation()
                .AddRuntimeInstrumentation()
                .AddView(LimitSeries)
                .AddPrometheusExporter())
            .WithTracing(tracing =>
            {
                tracing
                    .SetSampler(services => new ParentBasedSampler(
                        new EntrySampler(exported ? services.Settings<TracingOptions>().SampleRatio : 0)))
                    .AddSource(Name, "MassTransit");

                // This instrumentation costs every call something even when it is not sampled, and the logs have their
                // trace ids without it.
                if (exported)
                {
                    tracing
                        .AddAspNetCoreInstrumentation(asp =>
                            asp.Filter = http => http.Request.Path.Value is not ("/healthz" or "/readyz" or "/metrics"))
                        .AddHttpClientInstrumentation()
                        .AddNpgsql()
                        .AddOtlpExporter();
                }
            });
    }

    /// <summary>
    /// OpenTelemetry reserves room for 2,000 series of each instrument, which comes to 10 MB in a service. Only the
    /// instruments that are tagged with a route need that many.
    /// </summary>
    private static MetricStreamConfiguration? LimitSeries(Instrument instrument) =>
        instrument.Name is "http.server.request.duration" or "aspnetcore.routing.match_attempts"
            ? null
            : new MetricStreamConfiguration { CardinalityLimit = MaxSeries };

    /// <summary>
    /// A trace starts with an event, a call or a job, never with a bare query: that would be a worker polling.
    /// </summary>
    private sealed class EntrySampler(double ratio) : Sampler
    {
        private readonly TraceIdRatioBasedSampler _byRatio = new(ratio);

        public override SamplingResult ShouldSample(in SamplingParameters samplingParameters) =>
            samplingParameters.Kind == ActivityKind.Client
                ? new SamplingResult(SamplingDecision.Drop)
                : _byRatio.ShouldSample(samplingParameters);
    }
}
