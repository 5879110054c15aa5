using Microsoft.AspNetCore.CookiePolicy;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.FileProviders;
using Weir.Contracts;
using Weir.QueryApi.Access;
using Weir.QueryApi.Surfaces.Web.Operator;
using Weir.QueryApi.Surfaces.Web.Reading;
using Weir.QueryApi.Surfaces.Web.Settings;
using Weir.QueryApi.Surfaces.Web.SignIn;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>The reader's pages, and the sign-in and anti-forgery that are set once for all of them.</summary>
internal static class WebSetup
{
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

        services.AddScoped<PageContext>().AddScoped<SealedCookies>().AddScoped<ReaderActions>();
        services.AddScoped<SignInPages>().AddScoped<MailPages>().AddScoped<OperatorPages>();
        services.AddScoped<LinkPages>().AddScoped<ReadingPages>().AddSingleton<CrawlProgress>();
        services.AddScoped<ReadingHabits>().AddScoped<ReadingMarks>();
        services.AddScoped<SettingsPages>().AddScoped<SettingsData>();
        return services.AddScoped<DeliveryForms>().AddScoped<AccountForms>();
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
        app.Use(PageMiddleware.AnswerUnknownAddressAsync);
        app.UseWhen(PageMiddleware.IsPage, pages => pages.UseCookiePolicy().UseMiddleware<PageMiddleware>());
        app.UseAuthentication().UseAuthorization().UseAntiforgery();
        app.MapPages();
        return app;
    }
}
