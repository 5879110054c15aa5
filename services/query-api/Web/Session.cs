using System.Security.Cryptography;
using System.Text;
using Weir.QueryApi.Access;
using Weir.QueryApi.Links;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Web;

/// <summary>
/// The signed-in member of this request. The cookie is a sign-in token, which any replica can look up and which can be revoked, and
/// the anti-forgery value is derived from it, so replicas share no key.
/// </summary>
internal sealed class Session(Tokens tokens, TokenRateLimits limits, Caller caller, PublicUrls urls)
{
    public const string ForgeryField = "proof";

    private const string Cookie = "weir";

    private static readonly TimeSpan CookieLifetime = TimeSpan.FromDays(400);

    public string Member => caller.Member ?? throw new InvalidOperationException("Nobody is signed in.");

    public bool IsSignedIn => caller.Member is not null;

    public Reader Reader => new(Member);

    /// <summary>What a form must carry. Another site cannot read the cookie, and so cannot make this.</summary>
    public string ForgeryProof { get; private set; } = "";

    /// <summary>The path and query of the page being shown, for its links and forms to come back to.</summary>
    public string Here { get; set; } = "/";

    /// <exception cref="PageException">The request may not go on.</exception>
    public async Task RequireAsync(HttpContext http)
    {
        var secret = http.Request.Cookies[Cookie];
        var token = await tokens.FindAsync(secret, TokenKind.SignIn, http.RequestAborted) ?? throw PageException.SignedOut;
        caller.BecomeMember(token.Member);
        ForgeryProof = ProofOf(secret!);
        Here = Addresses.With(http.Request.Path + http.Request.QueryString, ("done", null), ("target", null), ("label", null));

        if (!limits.TryTake(token))
        {
            throw new PageException(StatusCodes.Status429TooManyRequests, "That was a lot at once", "Wait a second, then try again.");
        }

        if (HttpMethods.IsPost(http.Request.Method)
            && !(http.Request.HasFormContentType
                && InternalRpc.SecretsMatch((await http.Request.ReadFormAsync())[ForgeryField].ToString(), ForgeryProof)))
        {
            throw new PageException(StatusCodes.Status403Forbidden, "That form is out of date", "Go back, reload the page and try again.");
        }
    }

    public async Task SignInAsync(HttpContext http, string? secret)
    {
        _ = await tokens.FindAsync(secret, TokenKind.SignIn, http.RequestAborted) ?? throw PageException.SignedOut;
        ForgeryProof = ProofOf(secret!.Trim());
        http.Response.Cookies.Append(
            Cookie, secret.Trim(), new() { HttpOnly = true, SameSite = SameSiteMode.Lax, Secure = urls.IsSecure, MaxAge = CookieLifetime });
    }

    public static void SignOut(HttpContext http) => http.Response.Cookies.Delete(Cookie);

    private static string ProofOf(string secret) => Convert.ToHexString(HMACSHA256.HashData(Encoding.UTF8.GetBytes(secret), "form"u8));
}
