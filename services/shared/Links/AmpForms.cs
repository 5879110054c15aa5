namespace Weir.Shared.Links;

/// <summary>The AMP spellings of a page. "amp" is also a word, so a path is folded only where it looks like an article's.</summary>
internal static class AmpForms
{
    /// <summary>The page inside a Google AMP viewer's or an AMP cache's URL.</summary>
    public static WebUrl Unwrap(WebUrl url)
    {
        var inner = url.Segments switch
        {
            ["amp", .. var rest] when HostForms.WithoutWww(url.Host).Split('.') is ["google", _] or ["google", "co" or "com", _] => rest,
            ["c" or "v", .. var rest] when LinkIdentity.IsWithin(url.Host, "cdn.ampproject.org") => rest,
            _ => [],
        };
        var address = inner is ["s", .. var secure] ? $"https://{string.Join('/', secure)}" : $"http://{string.Join('/', inner)}";
        return WebUrl.Parse(address) is { } page
            ? (page with { Query = url.Query }).Without(p => p.Name is "usqp" or "amp_js_v" or "amp_gsa" or "_gsa")
            : url;
    }

    public static WebUrl Fold(WebUrl url)
    {
        url = url.Without(p => p is ("amp" or "_amp", null or "" or "1" or "true") or ("outputType" or "output" or "format", "amp"));
        if (url.Host is "github.com" or "gitlab.com" or "codeberg.org" or "npmjs.com" or "reddit.com" or "bsky.app" or "x.com")
        {
            return url;
        }

        string[]? folded = url.Segments switch
        {
            [.., "tag" or "tags" or "topic" or "topics" or "category" or "wiki" or "search" or "user" or "package", "amp"] => null,
            [.. var article, "amp"] when IsArticle(article) => article,
            ["amp", .. var article] when IsArticle(article) => article,
            [.. var folder, var page] when page.EndsWith(".amp", StringComparison.Ordinal) && page[..^4].Trim('.') != "" =>
                [.. folder, page[..^4]],
            [.. var folder, var page] when page.EndsWith(".amp.html", StringComparison.Ordinal) => [.. folder, $"{page[..^9]}.html"],
            _ => null,
        };
        return folded is null ? url : Fold(url with { Path = $"/{string.Join('/', folded)}" });
    }

    private static bool IsArticle(string[] path) =>
        path.Length >= 2 || (path is [var slug] && Uri.UnescapeDataString(slug).Any(c => c == '-' || char.IsAsciiDigit(c)));
}
