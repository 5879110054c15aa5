using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.Browsers;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.SignIn;

/// <summary>
/// Sets up ASP.NET Core's cookie authentication for the pages. The cookie holds the secret of the browser's session
/// and not an encrypted ticket. The session is looked up on each request, so ending it signs the browser out at once.
/// </summary>
internal static class SignInCookie
{
    private const string Name = "weir";
    private const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string SecretProperty = "secret";

    /// <summary>The longest that browsers keep a cookie.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(400);

    public static IServiceCollection AddSignInCookie(this IServiceCollection services)
    {
        services.AddAuthentication(Scheme).AddCookie(options =>
        {
            options.Cookie.Name = Name;
            options.Cookie.SameSite = SameSiteMode.Lax;
            options.Cookie.MaxAge = Lifetime;
            options.TicketDataFormat = new PlainSecretFormat();
            options.Events.OnValidatePrincipal = LookUpMemberAsync;
            options.Events.OnRedirectToLogin = challenge => throw SignedOut(challenge.HttpContext);
        });
        return services;
    }

    /// <summary>Starts a session for this browser, in place of any that it had.</summary>
    public static async Task SignInAsync(HttpContext http, string member)
    {
        await EndSessionAsync(http);
        var (session, secret) = await http.RequestServices.GetRequiredService<BrowserSessions>()
            .StartAsync(member, http.Request.Headers.UserAgent.ToString(), http.RequestAborted);
        http.RequestServices.GetRequiredService<PageContext>().Browser = session.Id;
        await http.SignInAsync(Scheme, PrincipalOf(member), PropertiesWith(secret));
    }

    public static async Task SignOutAsync(HttpContext http)
    {
        await EndSessionAsync(http);
        await http.SignOutAsync(Scheme);
    }

    private static async Task EndSessionAsync(HttpContext http)
    {
        var page = http.RequestServices.GetRequiredService<PageContext>();
        if (page.Browser is { } id)
        {
            await http.RequestServices.GetRequiredService<BrowserSessions>()
                .EndAsync(page.Member, id, http.RequestAborted);
        }
    }

    private static async Task LookUpMemberAsync(CookieValidatePrincipalContext context)
    {
        // The cookie is good for the pages alone. The API and the feeds never look at it.
        var http = context.HttpContext;
        if (!PageMiddleware.IsPage(http) || await FindMemberAsync(context) is not { } member)
        {
            context.RejectPrincipal();
            return;
        }

        var limits = http.RequestServices.GetRequiredService<RateLimits>();
        if (!limits.TryTake(http, Token.BucketKeyOf(TokenKind.SignIn, member)))
        {
            throw PageException.TooManyRequests;
        }

        http.RequestServices.GetRequiredService<Caller>().BecomeMember(member);
        context.ReplacePrincipal(PrincipalOf(member));
    }

    private static async Task<string?> FindMemberAsync(CookieValidatePrincipalContext context)
    {
        var http = context.HttpContext;
        var secret = context.Properties.GetString(SecretProperty);
        var browsers = http.RequestServices.GetRequiredService<BrowserSessions>();
        if (await browsers.ResumeAsync(secret, http.RequestAborted) is not { } session)
        {
            // Release 1.0 put the private link's token into the cookie. A browser trades that for a session. A
            // program may keep no cookies, and would start one with every request.
            var tokens = http.RequestServices.GetRequiredService<Tokens>();
            var token = await tokens.FindAsync(secret, TokenKind.SignIn, http.RequestAborted);
            if (token is null || http.Request.Headers["Sec-Fetch-Dest"] != "document")
            {
                return token?.Member;
            }

            var userAgent = http.Request.Headers.UserAgent.ToString();
            (session, secret) = await browsers.StartAsync(token.Member, userAgent, http.RequestAborted);
            context.Properties.SetString(SecretProperty, secret);
            context.Properties.IssuedUtc = session.CreatedAt;
            context.Properties.ExpiresUtc = session.CreatedAt + Lifetime;
            context.ShouldRenew = true;
        }

        http.RequestServices.GetRequiredService<PageContext>().Browser = session.Id;
        return session.Member;
    }

    private static PageException SignedOut(HttpContext http) =>
        http.RequestServices.GetRequiredService<RateLimits>().TryTakeAnonymous(http)
            ? PageException.SignedOut(hadCookie: http.Request.Cookies.ContainsKey(Name))
            : PageException.TooManyRequests;

    private static ClaimsPrincipal PrincipalOf(string member) =>
        new(new ClaimsIdentity([new Claim(ClaimTypes.NameIdentifier, member)], Scheme));

    private static AuthenticationProperties PropertiesWith(string secret)
    {
        var properties = new AuthenticationProperties();
        properties.SetString(SecretProperty, secret);
        return properties;
    }

    /// <summary>
    /// Writes a ticket as its secret. A ticket that is read has no identity until the secret is looked up.
    /// </summary>
    private sealed class PlainSecretFormat : ISecureDataFormat<AuthenticationTicket>
    {
        public string Protect(AuthenticationTicket data) => data.Properties.GetString(SecretProperty)!;

        public string Protect(AuthenticationTicket data, string? purpose) => Protect(data);

        public AuthenticationTicket? Unprotect(string? protectedText) => protectedText is null
            ? null
            : new AuthenticationTicket(new ClaimsPrincipal(), PropertiesWith(protectedText), Scheme);

        public AuthenticationTicket? Unprotect(string? protectedText, string? purpose) => Unprotect(protectedText);
    }
}
