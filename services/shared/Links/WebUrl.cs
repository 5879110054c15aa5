using System.Buffers;
using System.Globalization;
using System.Text;

namespace Weir.Shared.Links;

/// <summary>
/// A query parameter, as it was written. <paramref name="Value"/> is null when there was no <c>=</c>.
/// </summary>
internal readonly record struct Parameter(string Name, string? Value);

/// <summary>An HTTP URL in parts, which the rules of link identity work on. Its host is in lower-case ASCII.</summary>
/// <param name="Route">The fragment if it chooses what a one-page app shows, and otherwise empty.</param>
internal sealed record WebUrl(
    bool IsSecure, string Host, int? Port, string Path, IReadOnlyList<Parameter> Query, string Route)
{
    private static readonly SearchValues<char> Literal =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-._~!$'()*,:@");

    public string[] Segments => Path.Split('/', StringSplitOptions.RemoveEmptyEntries);

    public string? this[string name] => Query.FirstOrDefault(parameter => parameter.Name == name).Value;

    public static WebUrl Https(string host, string path, params Parameter[] query) =>
        new(true, host, null, path, query, "");

    public static WebUrl? Parse(string? text)
    {
        if (text is not { Length: <= LinkIdentity.MaxUrlLength }
            || !Uri.TryCreate(text.Trim(), UriKind.Absolute, out var uri))
        {
            return null;
        }

        if (uri.Scheme is not ("http" or "https") || AsciiHost(uri) is not { } host)
        {
            return null;
        }

        Parameter[] query = [.. uri.Query.TrimStart('?').Split('&', StringSplitOptions.RemoveEmptyEntries)
            .Where(pair => pair != "=")
            .Select(pair => pair.Split('=', 2))
            .Select(pair => new Parameter(pair[0], pair.ElementAtOrDefault(1)))];
        int? port = uri.IsDefaultPort ? null : uri.Port;
        return new WebUrl(uri.Scheme == "https", host, port, uri.AbsolutePath, query, RouteIn(uri));
    }

    public WebUrl Without(Func<Parameter, bool> unwanted) =>
        Query.Any(unwanted) ? this with { Query = [.. Query.Where(parameter => !unwanted(parameter))] } : this;

    public override string ToString()
    {
        var query = Query.Select(
            parameter => parameter.Value is null ? parameter.Name : $"{parameter.Name}={parameter.Value}");
        return Join(IsSecure ? "https" : "http", Path, query, Route);
    }

    /// <summary>
    /// Writes the URL with one scheme, no trailing slash, one way of escaping, and its parameters sorted by name.
    /// Parameters of the same name keep their order.
    /// </summary>
    public string ToCanonicalString()
    {
        var path = NormalizeEscapes(Path.TrimEnd('/'), reserved: "/;");
        var query = Query
            .Select(
                parameter =>
                    new Parameter(NormalizeParameter(parameter.Name), NormalizeParameter(parameter.Value ?? "")))
            .OrderBy(parameter => parameter.Name, StringComparer.Ordinal)
            .Select(parameter => parameter.Value == "" ? parameter.Name : $"{parameter.Name}={parameter.Value}");
        return Join("https", path, query, NormalizeEscapes(Route.TrimEnd('/'), reserved: "/;?&=#"));
    }

    private string Join(string scheme, string path, IEnumerable<string> query, string route)
    {
        var portPart = Port is null ? "" : $":{Port}";
        var queryPart = Query.Count == 0 ? "" : $"?{string.Join('&', query)}";
        var routePart = route == "" ? "" : $"#{route}";
        return $"{scheme}://{Host}{portPart}{path}{queryPart}{routePart}";
    }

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

    // "#/inbox", "#!topic" and "#room/7" choose what a one-page app shows, and so does "#id=7" on a site's root.
    // "#intro" does not.
    private static string RouteIn(Uri uri)
    {
        // Whatever follows ":~:" only highlights text.
        var fragment = uri.Fragment.TrimStart('#').Split(":~:")[0];
        if (fragment.Trim('/', '!') == "" || TrackingParameters.IsTracking(fragment.Split('=')[0]))
        {
            return "";
        }

        var looksLikePath = fragment[0] is '!' or '@' || fragment.TrimEnd('/').Contains('/');
        var isQueryOnRoot = uri.AbsolutePath.Trim('/') == "" && fragment.Contains('=');
        return looksLikePath || isQueryOnRoot ? fragment : "";
    }

    private static string NormalizeParameter(string text) =>
        NormalizeEscapes(text.Replace("+", "%20", StringComparison.Ordinal), reserved: "");

    /// <summary>Gives every byte one spelling, either literal or percent-encoded.</summary>
    /// <param name="reserved">
    /// The characters that mean something else than their escapes, and so stay as written.
    /// </param>
    private static string NormalizeEscapes(string text, string reserved)
    {
        var normalized = new StringBuilder(text.Length);
        var index = 0;
        while (index < text.Length)
        {
            var isEscape = Uri.IsHexEncoding(text, index);
            var character = isEscape ? (char)Convert.FromHexString(text.AsSpan(index + 1, 2))[0] : text[index];
            index += isEscape ? 3 : 1;

            if (Literal.Contains(character) || (!isEscape && reserved.Contains(character)))
            {
                normalized.Append(character);
            }
            else
            {
                normalized.Append(CultureInfo.InvariantCulture, $"%{(int)character:X2}");
            }
        }

        return normalized.ToString();
    }
}
