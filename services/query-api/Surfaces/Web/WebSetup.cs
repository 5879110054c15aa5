using Microsoft.AspNetCore.Antiforgery;
using Microsoft.AspNetCore.CookiePolicy;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.FileProviders;
using Weir.Contracts;
using Weir.QueryApi.Access;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>
/// The reader's pages: their routes, and the sign-in and anti-forgery that are set once for all of them.
/// </summary>
internal static class WebSetup
{
    private const int MaxFormBytes = 64 << 10;

    public static IServiceCollection AddWeb(this IServiceCollection services)
    {
        services.AddRazorComponents();
        services.AddHttpContextAccessor();
        services.AddSignInCookie().AddAuthorization();

        // Any replica may receive a form that another rendered, so they share the keys through PostgreSQL.
        services.AddDataProtection().SetApplicationName(ServiceNames.QueryApi).PersistKeysToDbContext<QueryDb>();
        services.AddAntiforgery(antiforgery =>
        {
            antiforgery.FormFieldName = "proof";
            antiforgery.Cookie.Name = "weir-form";
            antiforgery.Cookie.SameSite = SameSiteMode.Lax;
        });

        // TLS ends at a proxy, so it is the public URL and not the request that says whether cookies are secure.
        services.AddOptions<CookiePolicyOptions>().Configure<PublicUrls>((cookies, urls) =>
        {
            cookies.Secure = urls.IsSecure ? CookieSecurePolicy.Always : CookieSecurePolicy.None;
            cookies.HttpOnly = HttpOnlyPolicy.Always;
        });

        return services.AddScoped<PageContext>()
            .AddScoped<ReadingPages>()
            .AddScoped<ReaderActions>()
            .AddScoped<SettingsPages>();
    }

    public static WebApplication MapWeb(this WebApplication app)
    {
        app.UseStaticFiles(new StaticFileOptions
        {
            // The files are embedded, because the service runs from a build folder, a tool package and an image alike.
            FileProvider = new EmbeddedFileProvider(typeof(WebSetup).Assembly, "Assets"),
            RequestPath = "/assets",
            OnPrepareResponse = file => file.Context.Response.Headers.CacheControl = "no-cache",
        });
        app.UseWhen(PageMiddleware.IsPage, pages => pages.UseCookiePolicy().UseMiddleware<PageMiddleware>());
        app.UseAuthentication().UseAuthorization().UseAntiforgery();

        var pages = app.MapGroup("").WithMetadata(PageMiddleware.Marker, new RequestSizeLimitAttribute(MaxFormBytes));
        pages.MapGet("/signin", SignInCookie.OpenLinkAsync);

        var signedIn = pages.MapGroup("").RequireAuthorization();
        signedIn.MapGet("/", (ReadingPages reading, HttpRequest request) => reading.TopLinksAsync(request));
        signedIn.MapGet("/latest", (ReadingPages reading, HttpRequest request) => reading.LatestAsync(request));
        signedIn.MapGet("/link", (ReadingPages reading, HttpRequest request) => reading.LinkAsync(request));
        signedIn.MapGet("/following", (ReadingPages reading, HttpRequest request) => reading.FollowingAsync(request));
        signedIn.MapGet("/for-you", (ReadingPages reading, HttpRequest request) => reading.ForYouAsync(request));
        signedIn.MapGet("/saved", (ReadingPages reading, HttpRequest request) => reading.SavedAsync(request));
        signedIn.MapGet("/settings", (SettingsPages settings, HttpRequest request) => settings.ShowAsync(request));

        var forms = signedIn.MapGroup("")
            .WithMetadata(new RequireAntiforgeryTokenAttribute())
            .AddEndpointFilter(RefuseForgeryAsync);
        forms.MapPost("/act", (ReaderActions actions, HttpRequest request) => actions.ActAsync(request));
        forms.MapPost("/viewed", (ReaderActions actions, HttpRequest request) => actions.RecordViewAsync(request));
        forms.MapPost(
            "/settings/{change}",
            (SettingsPages settings, HttpRequest request, string change) => settings.ChangeAsync(request, change));
        return app;
    }

    /// <summary>The anti-forgery middleware only records its verdict. This turns a bad one into a page.</summary>
    private static ValueTask<object?> RefuseForgeryAsync(
        EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        var verdict = context.HttpContext.Features.Get<IAntiforgeryValidationFeature>();
        if (verdict is { IsValid: true })
        {
            return next(context);
        }

        var couldNotBeRead = verdict?.Error?.InnerException is BadHttpRequestException or InvalidDataException;
        throw couldNotBeRead ? PageException.Invalid("The form is too large.") : PageException.StaleForm;
    }
}
