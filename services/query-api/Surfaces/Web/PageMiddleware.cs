using Microsoft.AspNetCore.Http.HttpResults;
using Weir.QueryApi.Surfaces.Web.Pages;
using Weir.QueryApi.Surfaces.Web.SignIn;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>Surrounds every request for a page. It sets the security headers, and shows an error as a page.</summary>
internal sealed class PageMiddleware(RequestDelegate next)
{
    // Images come from the sites that host them. Nothing else may come from anywhere but here.
    private const string ContentSecurityPolicy =
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src https: http:; "
        + "manifest-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'";

    private const string FormsLeave = "forms leave";

    /// <summary>Programs call these, and an unknown address there keeps its plain 404.</summary>
    private static readonly string[] MachinePaths = ["/v1", "/xrpc", "/.well-known", "/assets", "/metrics"];

    /// <summary>The endpoint metadata that marks a route as one of the pages.</summary>
    public static object Marker { get; } = new PageMarker();

    public static bool IsPage(HttpContext http) => http.GetEndpoint()?.Metadata.GetMetadata<PageMarker>() is not null;

    /// <summary>Lets the page's forms be redirected to another site, as the one that starts a sign-in is.</summary>
    public static void LetFormsLeave(HttpContext http) => http.Items[FormsLeave] = true;

    /// <summary>
    /// Makes a page of a GET that no route has taken. A fallback route would also swallow the API's 405s.
    /// </summary>
    public static Task AnswerUnknownAddressAsync(HttpContext http, RequestDelegate next)
    {
        if (http.GetEndpoint() is null
            && HttpMethods.IsGet(http.Request.Method)
            && !MachinePaths.Any(
                path => http.Request.Path.StartsWithSegments(path, StringComparison.OrdinalIgnoreCase)))
        {
            http.SetEndpoint(new Endpoint(_ => throw PageException.NotFound, new(Marker), "Unknown address"));
        }

        return next(http);
    }

    public async Task InvokeAsync(HttpContext http)
    {
        http.Response.OnStarting(() =>
        {
            SetHeaders(http);
            return Task.CompletedTask;
        });

        try
        {
            await next(http);
        }
        catch (Exception error) when (!http.Response.HasStarted && PageException.From(error) is { } problem)
        {
            var page = problem.Status == StatusCodes.Status401Unauthorized
                ? SignInPages.Form(http, problem.Status, problem.Reason)
                : new RazorComponentResult<ProblemPage>(new { problem.Title, Advice = problem.Message })
                {
                    StatusCode = problem.Status,
                };
            await page.ExecuteAsync(http);
        }
    }

    private static void SetHeaders(HttpContext http)
    {
        var headers = http.Response.Headers;
        headers.ContentSecurityPolicy = ContentSecurityPolicy
            + (http.Items.ContainsKey(FormsLeave) ? " https: http:" : "");
        headers.XContentTypeOptions = "nosniff";
        headers["Referrer-Policy"] = "no-referrer";

        // This replaces anti-forgery's "no-store", with which the Back button would rank again and lose the place.
        headers.CacheControl = "private, no-cache";
    }

    private sealed class PageMarker;
}
