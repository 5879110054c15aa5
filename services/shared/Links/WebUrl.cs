using System.Buffers;
using System.Globalization;
using System.Text;

namespace Weir.Shared.Links;

/// <summary>A query parameter, as it was written. <paramref name="Value"/> is null when there was no <c>=</c>.</summary>
internal readonly record struct Parameter(string Name, string? Value);

/// <summary>An HTTP URL in parts, with its host in lower-case ASCII and its fragment kept only where that names a page.</summary>
internal sealed record WebUrl(bool IsSecure, string Host, int? Port, string Path, IReadOnlyList<Parameter> Query, string Route)
{
    private static readonly SearchValues<char> Literal =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~!$'()*,:@");

    public string[] Segments => Path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    public string? this[string name] => Query.FirstOrDefault(parameter => parameter.Name == name).Value;

    public static WebUrl Https(string host, string path, params Parameter[] query) => new(true, host, null, path, query, "");

    public static WebUrl? Parse(string? text)
    {
        if (text is not { Length: <= LinkIdentity.MaxUrlLength }
            || !Uri.TryCreate(text.Trim(), UriKind.Absolute, out var uri) || uri.Scheme is not ("http" or "https")
            || AsciiHost(uri) is not { } host)
        {
            return null;
        }

        Parameter[] query = [.. uri.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Where(pair => pair != "=")
            .Select(pair => pair.Split('=', 2))
            .Select(pair => new Parameter(pair[0], pair.ElementAtOrDefault(1)))];
        return new(uri.Scheme == "https", host, uri.IsDefaultPort ? null : uri.Port, uri.AbsolutePath, query, RouteIn(uri));
    }

    public WebUrl Without(Func<Parameter, bool> unwanted) =>
        Query.Any(unwanted) ? this with { Query = [.. Query.Where(p => !unwanted(p))] } : this;

    public override string ToString() =>
        Join(IsSecure ? "https" : "http", Path, Query.Select(p => p.Value is null ? p.Name : $"{p.Name}={p.Value}"), Route);

    /// <summary>One scheme, no trailing slash, one percent spelling, and parameters by name. A repeated name keeps its order.</summary>
    public string ToCanonicalString() => Join(
        "https",
        Respell(Path.TrimEnd('/'), meaningful: "/;"),
        Query.Select(p => new Parameter(RespellParameter(p.Name), RespellParameter(p.Value ?? "")))
            .OrderBy(p => p.Name, StringComparer.Ordinal)
            .Select(p => p.Value == "" ? p.Name : $"{p.Name}={p.Value}"),
        Respell(Route.TrimEnd('/'), meaningful: "/;?&=#"));

    private string Join(string scheme, string path, IEnumerable<string> query, string route) =>
        $"{scheme}://{Host}{(Port is null ? "" : $":{Port}")}{path}"
        + $"{(Query.Count > 0 ? "?" : "")}{string.Join('&', query)}{(route == "" ? "" : "#")}{route}";

    private static string? AsciiHost(Uri uri)
    {
        if (uri.HostNameType is UriHostNameType.IPv4 or UriHostNameType.IPv6)
        {
            return uri.Host;
        }

        try
        {
            // A host with no dot is a typo, as in https://https://example.com.
            var host = new IdnMapping().GetAscii(uri.Host.TrimEnd('.').ToLowerInvariant());
            return host.Contains('.') || host == "localhost" ? host : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    // "#/inbox", "#!topic" and "#room/7" choose what a one-page app shows, and so does "#id=7" on a site's root. "#intro" does not.
    private static string RouteIn(Uri uri)
    {
        var fragment = uri.Fragment.TrimStart('#').Split(":~:")[0];
        var isRoute = fragment.Trim('/', '!') != ""
            && !TrackingParameters.IsTracking(fragment.Split('=')[0])
            && (fragment[0] is '!' or '@' || fragment.TrimEnd('/').Contains('/')
                || (uri.AbsolutePath.Trim('/') == "" && fragment.Contains('=')));
        return isRoute ? fragment : "";
    }

    private static string RespellParameter(string text) => Respell(text.Replace("+", "%20", StringComparison.Ordinal), meaningful: "");

    /// <summary>Gives every byte one spelling, except the <paramref name="meaningful"/> ones, which differ from their escapes.</summary>
    private static string Respell(string text, string meaningful)
    {
        var respelt = new StringBuilder(text.Length);
        for (var i = 0; i < text.Length; i++)
        {
            var isEscape = Uri.IsHexEncoding(text, i);
            var c = isEscape ? (char)Convert.FromHexString(text.AsSpan(i + 1, 2))[0] : text[i];
            i += isEscape ? 2 : 0;
            _ = Literal.Contains(c) || (!isEscape && meaningful.Contains(c))
                ? respelt.Append(c)
                : respelt.Append(CultureInfo.InvariantCulture, $"%{(int)c:X2}");
        }

        return respelt.ToString();
    }
}
