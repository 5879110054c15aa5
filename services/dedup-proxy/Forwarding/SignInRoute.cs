namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// Sends a browser to the server itself to sign in. Cookies, single sign-on and security keys are all bound to the
/// server's origin, and this way no password passes through Weir. The app then exchanges its code through the proxy.
/// </summary>
internal static class SignInRoute
{
    public static Task RedirectAsync(HttpContext http)
    {
        var upstream = Upstream.Of(http);
        var origin = Origins.InAscii(upstream.Options.SignInUrl ?? upstream.Address);
        http.Response.Headers.CacheControl = "no-store";
        http.Response.Redirect($"{origin}{http.Request.Path.ToUriComponent()}{http.Request.QueryString}");
        return Task.CompletedTask;
    }
}
