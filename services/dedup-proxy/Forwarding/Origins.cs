namespace Weir.DedupProxy.Forwarding;

/// <summary>Translates URLs and cookies between the Mastodon server's origin and the proxy's.</summary>
internal static class Origins
{
    /// <summary>Returns a URL's origin as a header can hold it.</summary>
    public static string InAscii(Uri url) =>
        $"{url.Scheme}://{(url.IsDefaultPort ? new HostString(url.IdnHost) : new HostString(url.IdnHost, url.Port))}";

    /// <summary>Returns a host name in the one spelling that is compared.</summary>
    public static string HostName(string host) => host.TrimEnd('.').ToLowerInvariant();

    /// <summary>
    /// Moves a URL that is on one origin to another. Any other URL, such as an app's callback, stays as it is.
    /// </summary>
    public static string Move(string url, string from, string to)
    {
        if (!url.StartsWith(from, StringComparison.OrdinalIgnoreCase))
        {
            return url;
        }

        // Without this check, example.com would also match example.com.evil.test.
        var rest = url[from.Length..];
        return rest is "" or ['/' or '?' or '#', ..] ? to + rest : url;
    }

    /// <summary>
    /// Drops a cookie's domain, because a browser refuses a cookie that names the server's domain and comes from the
    /// proxy's.
    /// </summary>
    public static string WithoutDomain(string cookie) => string.Join(
        ';',
        cookie.Split(';').Where(
            (part, index) =>
                index == 0 || !part.TrimStart().StartsWith("domain=", StringComparison.OrdinalIgnoreCase)));
}
