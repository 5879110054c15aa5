using System.ComponentModel.DataAnnotations;
using System.Diagnostics;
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

public sealed class TracingOptions
{
    /// <summary>The share of events, calls and jobs that are traced.</summary>
    [Range(0.0, 1.0)]
    public double SampleRatio { get; set; } = 1;
}

/// <summary>JSON logs with trace ids, Prometheus metrics, and traces for an OTLP endpoint.</summary>
public static class Telemetry
{
    /// <summary>The name of Weir's own activity source and meter.</summary>
    public const string Name = "Weir";

    public static ActivitySource Source { get; } = new(Name);

    // Request logs would hold URLs, and URLs can hold tokens. Outages are logged once, by whoever waits them out.
    private static readonly Dictionary<string, string?> DefaultLogLevels = new()
    {
        ["Logging:LogLevel:Microsoft"] = "Warning",
        ["Logging:LogLevel:Microsoft.Hosting.Lifetime"] = "Information",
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
            .Configure(logs => logs.ActivityTrackingOptions = ActivityTrackingOptions.TraceId | ActivityTrackingOptions.SpanId)
            .AddJsonConsole(json => (json.IncludeScopes, json.UseUtcTimestamp, json.TimestampFormat) = (true, true, "O"));

        builder.Services.AddSettings<TracingOptions>("Tracing");
        var exported = !string.IsNullOrEmpty(builder.Configuration.GetValue<string>("OTEL_EXPORTER_OTLP_ENDPOINT"));

        builder.Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService(serviceName, "weir"))
            .WithMetrics(metrics => metrics
                .AddMeter(Name, "Npgsql")
                .AddAspNetCoreInstrumentation()
                .AddRuntimeInstrumentation()
                .AddPrometheusExporter())
            .WithTracing(tracing =>
            {
                tracing
                    .SetSampler(services => new ParentBasedSampler(
                        new EntrySampler(exported ? services.Settings<TracingOptions>().SampleRatio : 0)))
                    .AddSource(Name, "MassTransit");

                // The logs have their trace ids without these, which cost every call something even when it is not sampled.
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

    /// <summary>A trace starts with an event, a call or a job, never with a bare query: that would be a worker polling.</summary>
    private sealed class EntrySampler(double ratio) : Sampler
    {
        private readonly TraceIdRatioBasedSampler _byRatio = new(ratio);

        public override SamplingResult ShouldSample(in SamplingParameters samplingParameters) =>
            samplingParameters.Kind == ActivityKind.Client ? new(SamplingDecision.Drop) : _byRatio.ShouldSample(samplingParameters);
    }
}
