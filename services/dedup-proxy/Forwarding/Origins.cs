namespace Weir.DedupProxy.Forwarding;

internal static class Origins
{
    /// <summary>The URL on another origin if it is on the first. Any other, such as an app's callback, stays as it is.</summary>
    public static string Move(string url, string from, string to) =>
        url.StartsWith(from, StringComparison.OrdinalIgnoreCase) && url.AsSpan(from.Length) is [] or ['/' or '?' or '#', ..]
            ? to + url[from.Length..]
            : url;

    /// <summary>A browser refuses a cookie that names the server's domain and comes from the proxy's.</summary>
    public static string WithoutDomain(string cookie) => string.Join(
        ';',
        cookie.Split(';').Where(
            (part, index) => index == 0 || !part.TrimStart().StartsWith("domain=", StringComparison.OrdinalIgnoreCase)));
}
