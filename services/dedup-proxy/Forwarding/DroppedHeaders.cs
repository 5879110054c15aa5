namespace Weir.DedupProxy.Forwarding;

/// <summary>The rule for which headers belong to one side of the proxy, and must not reach the other.</summary>
internal static class DroppedHeaders
{
    /// <summary>
    /// Cloudflare refuses a request that already has its headers, Rails would build its URLs from the forwarding ones,
    /// and some hold the identity of whoever signed in at the front. A name that ends in a hyphen is a prefix.
    /// </summary>
    private static readonly string[] AddedByAFront =
    [
        "Forwarded", "Via", "CDN-Loop", "Alt-Used", "X-Forwarded-", "X-Original-", "X-Scheme", "X-Request-Id",
        "X-Request-Start", "X-Real-IP", "X-Client-IP", "X-Cluster-Client-IP", "Client-IP", "True-Client-IP",
        "CF-", "Fastly-", "Akamai-", "X-Akamai-", "CloudFront-", "X-Amz-Cf-", "X-Amzn-", "X-Azure-", "X-FD-",
        "X-Cloud-Trace-Context", "X-Goog-", "Fly-", "X-Vercel-", "X-Envoy-", "X-Varnish", "Ngrok-", "Tailscale-",
        "X-Auth-Request-", "X-Authentik-", "Remote-",
    ];

    /// <summary>A browser would apply these to the operator's host, and some of them to all of its domain.</summary>
    private static readonly string[] OfTheServersOrigin =
    [
        "Strict-Transport-Security", "Alt-Svc", "Expect-CT", "Public-Key-Pins", "Public-Key-Pins-Report-Only",
        "Clear-Site-Data", "NEL", "Report-To", "Reporting-Endpoints", "Onion-Location", "CF-",
    ];

    /// <summary>Tells whether a request's header was added by a CDN, a tunnel or a web server in front.</summary>
    public static bool IsFromFront(string name) => IsIn(AddedByAFront, name);

    /// <summary>Tells whether a reply's header speaks of the server's own origin.</summary>
    public static bool IsAboutOrigin(string name) => IsIn(OfTheServersOrigin, name);

    /// <summary>Removes Cloudflare Access's cookies, with which the server could pass the operator's front.</summary>
    public static string WithoutFrontCookies(string cookies)
    {
        var kept = cookies.Split(';').Where(cookie => !cookie.TrimStart().StartsWith("CF_", StringComparison.Ordinal));
        return string.Join(';', kept).Trim();
    }

    private static bool IsIn(string[] patterns, string name) => Array.Exists(
        patterns,
        pattern => pattern.EndsWith('-')
            ? name.StartsWith(pattern, StringComparison.OrdinalIgnoreCase)
            : name.Equals(pattern, StringComparison.OrdinalIgnoreCase));
}
