using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Weir.Shared.Hosting;

/// <summary>
/// The two health routes. <c>/healthz</c> says that the process works, whatever other servers do. <c>/readyz</c>
/// answers 503 until every dependency has been reached once, and after that only while one that the service cannot do
/// without is away. Both replies name each check.
/// </summary>
public static class Health
{
    /// <summary>Tags a check that is part of <c>/healthz</c> too.</summary>
    public const string Live = "live";

    /// <summary>Tags a check whose failure, after the start, leaves the service degraded and still of use.</summary>
    public const string Survivable = "survivable";

    /// <summary>Whoever starts a service can hold its readiness back until they have created a file.</summary>
    internal static void AddHealth(this WebApplicationBuilder builder)
    {
        var checks = builder.Services.AddHealthChecks();
        if (builder.Configuration["Health:ReadyFile"] is { Length: > 0 } path)
        {
            checks.AddCheck(
                "start",
                () => File.Exists(path)
                    ? HealthCheckResult.Healthy()
                    : HealthCheckResult.Unhealthy("The rest of Weir is still starting."),
                tags: [Survivable]);
        }
    }

    internal static void MapHealth(this WebApplication app)
    {
        var liveness = new HealthCheckOptions
        {
            Predicate = check => check.Tags.Contains(Live),
            ResponseWriter = WriteAsync,
        };
        app.MapHealthChecks("/healthz", liveness).AllowAnonymous();

        var hasBeenReady = false;
        var readiness = new HealthCheckOptions
        {
            ResponseWriter = (http, report) =>
            {
                var isReady = report.Entries.Values.All(check => AllowsReadiness(check, hasBeenReady));
                hasBeenReady |= isReady;
                http.Response.StatusCode = isReady ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
                return WriteAsync(http, report);
            },
        };
        app.MapHealthChecks("/readyz", readiness).AllowAnonymous();
    }

    private static bool AllowsReadiness(HealthReportEntry check, bool hasBeenReady)
    {
        if (check.Tags.Contains(Survivable))
        {
            return hasBeenReady || check.Status == HealthStatus.Healthy;
        }

        return check.Status != HealthStatus.Unhealthy;
    }

    // An exception's text can name hosts and users, and this reply is public on query-api, so only its type is told.
    private static Task WriteAsync(HttpContext http, HealthReport report) => http.Response.WriteAsJsonAsync(new
    {
        Status = report.Status.ToString(),
        Checks = report.Entries.ToDictionary(check => check.Key, check => new
        {
            Status = check.Value.Status.ToString(),
            Description = check.Value.Exception?.GetType().Name ?? check.Value.Description,
            Data = check.Value.Data.Where(datum => datum.Value is null or string or ValueType).ToDictionary(),
        }),
    });
}
