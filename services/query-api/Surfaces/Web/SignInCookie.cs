using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>
/// Sets up ASP.NET Core's cookie authentication for the pages. The cookie holds the member's sign-in token itself and
/// not an encrypted ticket. The token is looked up on each request, so revoking it signs its browsers out at once.
/// </summary>
internal static class SignInCookie
{
    private const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string SecretProperty = "secret";

    /// <summary>The longest that browsers keep a cookie.</summary>
    private static readonly TimeSpan Lifetime = TimeSpan.FromDays(400);

    public static IServiceCollection AddSignInCookie(this IServiceCollection services)
    {
        services.AddAuthentication(Scheme).AddCookie(options =>
        {
            options.Cookie.Name = "weir";
            options.Cookie.SameSite = SameSiteMode.Lax;
            options.Cookie.MaxAge = Lifetime;
            options.TicketDataFormat = new PlainSecretFormat();
            options.Events.OnValidatePrincipal = LookUpMemberAsync;
            options.Events.OnRedirectToLogin = challenge => throw SignedOut(challenge.HttpContext);
        });
        return services;
    }

    /// <summary>Answers the private link that signs a browser in.</summary>
    public static async Task<IResult> OpenLinkAsync(string? token, HttpContext http, Tokens tokens)
    {
        var found = await tokens.FindAsync(token, TokenKind.SignIn, http.RequestAborted);
        if (token is null || found is null)
        {
            throw SignedOut(http);
        }

        await SignInAsync(http, found.Member, token.Trim());
        return Results.Redirect("/");
    }

    public static Task SignInAsync(HttpContext http, string member, string secret) =>
        http.SignInAsync(Scheme, PrincipalOf(member), PropertiesWith(secret));

    public static Task SignOutAsync(HttpContext http) => http.SignOutAsync(Scheme);

    private static async Task LookUpMemberAsync(CookieValidatePrincipalContext context)
    {
        // The cookie is good for the pages alone. The API and the feeds never look at it.
        var http = context.HttpContext;
        var secret = context.Properties.GetString(SecretProperty);
        var token = PageMiddleware.IsPage(http)
            ? await http.RequestServices.GetRequiredService<Tokens>()
                .FindAsync(secret, TokenKind.SignIn, http.RequestAborted)
            : null;
        if (token is null)
        {
            context.RejectPrincipal();
            return;
        }

        if (!http.RequestServices.GetRequiredService<RateLimits>().TryTake(http, token.BucketKey))
        {
            throw PageException.TooManyRequests;
        }

        http.RequestServices.GetRequiredService<Caller>().BecomeMember(token.Member);
        context.ReplacePrincipal(PrincipalOf(token.Member));
    }

    private static PageException SignedOut(HttpContext http) =>
        http.RequestServices.GetRequiredService<RateLimits>().TryTakeAnonymous(http)
            ? PageException.SignedOut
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
