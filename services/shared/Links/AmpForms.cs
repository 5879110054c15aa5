using System.Collections.Frozen;

namespace Weir.Shared.Links;

/// <summary>
/// Recognises the AMP spellings of a page. "amp" is also a word, so it is taken out of a path only where the rest
/// looks like the path of an article.
/// </summary>
internal static class AmpForms
{
    /// <summary>On these sites, "amp" in a path is somebody's name for an account or a project.</summary>
    private static readonly FrozenSet<string> SitesWithoutAmp =
        ["github.com", "gitlab.com", "codeberg.org", "npmjs.com", "reddit.com", "bsky.app", "x.com"];

    /// <summary>After one of these segments, "amp" is a subject and not a form of the page.</summary>
    private static readonly FrozenSet<string> ListingSegments =
        ["tag", "tags", "topic", "topics", "category", "wiki", "search", "user", "package"];

    /// <summary>
    /// Returns the page inside the URL of Google's AMP viewer or of an AMP cache, and any other URL as it is.
    /// </summary>
    public static WebUrl Unwrap(WebUrl url)
    {
        var inner = url.Segments switch
        {
            ["amp", .. var rest] when IsGoogle(url.Host) => rest,
            ["c" or "v", .. var rest] when LinkIdentity.IsWithin(url.Host, "cdn.ampproject.org") => rest,
            _ => [],
        };
        if (inner.Length == 0)
        {
            return url;
        }

        // A first segment of "s" stands for HTTPS.
        var address = inner[0] == "s" ? $"https://{string.Join('/', inner[1..])}" : $"http://{string.Join('/', inner)}";
        if (WebUrl.Parse(address) is not { } page)
        {
            return url;
        }

        return (page with { Query = url.Query })
            .Without(parameter => parameter.Name is "usqp" or "amp_js_v" or "amp_gsa" or "_gsa");
    }

    /// <summary>Returns the URL without whatever marks it as the AMP form of a page.</summary>
    public static WebUrl Fold(WebUrl url)
    {
        url = url.Without(AsksForAmp);
        var folded = SitesWithoutAmp.Contains(url.Host) ? null : WithoutAmp(url.Segments);
        return folded is null ? url : Fold(url with { Path = $"/{string.Join('/', folded)}" });
    }

    private static bool IsGoogle(string host) =>
        HostForms.WithoutWww(host).Split('.') is ["google", _] or ["google", "co" or "com", _];

    private static bool AsksForAmp(Parameter parameter) => parameter.Name switch
    {
        "amp" or "_amp" => parameter.Value is null or "" or "1" or "true",
        "outputType" or "output" or "format" => parameter.Value == "amp",
        _ => false,
    };

    /// <summary>Returns the path's segments without one mark of AMP, or null if it has none.</summary>
    private static string[]? WithoutAmp(string[] segments) => segments switch
    {
        [.., var listing, "amp"] when ListingSegments.Contains(listing) => null,
        [.. var article, "amp"] when IsArticle(article) => article,
        ["amp", .. var article] when IsArticle(article) => article,
        [.. var folders, var file] when WithoutAmpExtension(file) is { } plain => [.. folders, plain],
        _ => null,
    };

    private static string? WithoutAmpExtension(string file)
    {
        if (file.EndsWith(".amp.html", StringComparison.Ordinal))
        {
            return $"{file[..^".amp.html".Length]}.html";
        }

        var stem = file.EndsWith(".amp", StringComparison.Ordinal) ? file[..^".amp".Length] : "";
        return stem.Trim('.') == "" ? null : stem;
    }

    /// <summary>An article's path has several segments, or one with a hyphen or a digit.</summary>
    private static bool IsArticle(string[] segments) => segments switch
    {
        [] => false,
        [var slug] => Uri.UnescapeDataString(slug).Any(character => character == '-' || char.IsAsciiDigit(character)),
        _ => true,
    };
}
