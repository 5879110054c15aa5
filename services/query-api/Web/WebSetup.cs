using Microsoft.AspNetCore.Mvc;
using Weir.QueryApi.Web.Pages;

namespace Weir.QueryApi.Web;

/// <summary>The reader's pages. Sign-in, forgery checks, security headers and error pages are set once for all of them.</summary>
internal static class WebSetup
{
    private const int MaxFormBytes = 64 << 10;

    // Images are other sites' own, wherever those are. Nothing else may come from anywhere but here.
    private const string ContentPolicy =
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src https: http:; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    private static readonly (string Name, string Type)[] Assets =
        [("weir.css", "text/css"), ("weir.js", "text/javascript"), ("weir.svg", "image/svg+xml")];

    public static IServiceCollection AddWeb(this IServiceCollection services)
    {
        services.AddSettings<WebOptions>("Web");
        return services.AddSingleton<PublicUrls>().AddScoped<Session>().AddScoped<Html>().AddHttpContextAccessor()
            .AddScoped<ReadingPages>().AddScoped<ReaderActions>().AddScoped<SettingsPages>();
    }

    public static WebApplication MapWeb(this WebApplication app)
    {
        var site = app.MapGroup("").AddEndpointFilter(GuardAsync).WithMetadata(new RequestSizeLimitAttribute(MaxFormBytes));
        site.MapGet("/signin", async (string? token, HttpContext http, Session session) =>
        {
            await session.SignInAsync(http, token);
            return Results.Redirect("/");
        });

        var member = site.MapGroup("").AddEndpointFilter(async (context, next) =>
        {
            await context.HttpContext.RequestServices.GetRequiredService<Session>().RequireAsync(context.HttpContext);
            return await next(context);
        });
        member.MapGet("/", (ReadingPages pages, HttpRequest request) => pages.TopLinksAsync(request));
        member.MapGet("/latest", (ReadingPages pages, HttpRequest request) => pages.LatestAsync(request));
        member.MapGet("/link", (ReadingPages pages, HttpRequest request) => pages.LinkAsync(request));
        member.MapGet("/following", (ReadingPages pages, HttpRequest request) => pages.FollowingAsync(request));
        member.MapGet("/for-you", (ReadingPages pages, HttpRequest request) => pages.RecommendedAsync(request, "for_you"));
        member.MapGet("/saved", (ReadingPages pages, HttpRequest request) => pages.RecommendedAsync(request, "saved"));
        member.MapPost("/act", (ReaderActions actions, HttpRequest request) => actions.DoAsync(request));
        member.MapPost("/viewed", (ReaderActions actions, HttpRequest request) => actions.ViewAsync(request));
        member.MapGet("/settings", (SettingsPages pages, HttpRequest request) => pages.ShowAsync(request));
        member.MapPost(
            "/settings/{change}", (SettingsPages pages, HttpRequest request, string change) => pages.ChangeAsync(request, change));

        foreach (var (name, type) in Assets)
        {
            app.MapGet($"/assets/{name}", Asset(name, type));
        }

        return app;
    }

    private static Func<HttpResponse, IResult> Asset(string name, string type)
    {
        using var content = new MemoryStream();
        typeof(WebSetup).Assembly.GetManifestResourceStream(name)!.CopyTo(content);
        var bytes = content.ToArray();
        var tag = new Microsoft.Net.Http.Headers.EntityTagHeaderValue(
            $"\"{Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(bytes))}\"");
        return response =>
        {
            response.Headers.CacheControl = "no-cache";
            return Results.Bytes(bytes, $"{type}; charset=utf-8", entityTag: tag);
        };
    }

    private static async ValueTask<object?> GuardAsync(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var headers = context.HttpContext.Response.Headers;
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) =
            (ContentPolicy, "nosniff", "private, no-cache");
        headers["Referrer-Policy"] = "no-referrer";
        try
        {
            return await next(context);
        }
        catch (Exception error) when (PageException.From(error) is { } problem)
        {
            return await context.HttpContext.RequestServices.GetRequiredService<Html>()
                .PageAsync<ProblemPage>(new { problem.Title, Advice = problem.Message }, problem.Status);
        }
    }
}
