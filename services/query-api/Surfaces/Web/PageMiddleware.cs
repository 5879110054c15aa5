using Microsoft.AspNetCore.Http.HttpResults;
using Weir.QueryApi.Surfaces.Web.Pages;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>Surrounds every request for a page. It sets the security headers, and shows an error as a page.</summary>
internal sealed class PageMiddleware(RequestDelegate next)
{
    // Images come from the sites that host them. Nothing else may come from anywhere but here.
    private const string ContentSecurityPolicy =
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src https: http:; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    /// <summary>The endpoint metadata that marks a route as one of the pages.</summary>
    public static object Marker { get; } = new PageMarker();

    public static bool IsPage(HttpContext http) => http.GetEndpoint()?.Metadata.GetMetadata<PageMarker>() is not null;

    public async Task InvokeAsync(HttpContext http)
    {
        http.Response.OnStarting(() =>
        {
            SetHeaders(http.Response.Headers);
            return Task.CompletedTask;
        });

        try
        {
            await next(http);
        }
        catch (Exception error) when (!http.Response.HasStarted && PageException.From(error) is { } problem)
        {
            var page = new RazorComponentResult<ProblemPage>(new { problem.Title, Advice = problem.Message });
            page.StatusCode = problem.Status;
            await page.ExecuteAsync(http);
        }
    }

    private static void SetHeaders(IHeaderDictionary headers)
    {
        headers.ContentSecurityPolicy = ContentSecurityPolicy;
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "no-referrer";

        // This replaces anti-forgery's "no-store", with which the Back button would rank again and lose the place.
        headers.CacheControl = "private, no-cache";
    }

    private sealed class PageMarker;
}
