using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Diagnostics.HealthChecks;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Weir.Shared.Hosting;

/// <summary>
/// <c>/healthz</c> says that the process works, whatever other servers do. <c>/readyz</c> answers 503 until all that the service needs
/// to start has been reached once, and after that only for what it can do nothing without. The reply names each check.
/// </summary>
public static class Health
{
    /// <summary>Tags a check that is part of <c>/healthz</c> too.</summary>
    public const string Live = "live";

    /// <summary>Tags a check whose failure, after the start, leaves the service degraded and still of use.</summary>
    public const string Survivable = "survivable";

    internal static void MapHealth(this WebApplication app)
    {
        var wasReady = false;

        app.MapHealthChecks(
            "/healthz", new HealthCheckOptions { Predicate = check => check.Tags.Contains(Live), ResponseWriter = WriteAsync })
            .AllowAnonymous();

        app.MapHealthChecks("/readyz", new HealthCheckOptions
        {
            ResponseWriter = (http, report) =>
            {
                var ready = report.Entries.Values.All(check => check.Tags.Contains(Survivable)
                    ? wasReady || check.Status == HealthStatus.Healthy
                    : check.Status != HealthStatus.Unhealthy);
                wasReady |= ready;
                http.Response.StatusCode = ready ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
                return WriteAsync(http, report);
            },
        }).AllowAnonymous();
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
