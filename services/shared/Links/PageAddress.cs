using System.Text.RegularExpressions;

namespace Weir.Shared.Links;

/// <summary>
/// Finds the page that a URL stands for, as far as the URL alone can tell. A canonical URL is stored data and never
/// changes, so what is learnt here makes one link another name of a second.
/// </summary>
public static partial class PageAddress
{
    /// <summary>A wrapper may hold a copy that holds a tagged URL, so the rules are applied more than once.</summary>
    private const int MaxRounds = 5;

    /// <summary>Returns the page's own link, which for most links is the link itself.</summary>
    public static LinkIdentity Of(LinkIdentity link)
    {
        var page = link;
        for (var round = 0; round < MaxRounds; round++)
        {
            var next = LinkIdentity.Of(Simplify(page.Url));
            if (next is null || next.CanonicalUrl == page.CanonicalUrl)
            {
                break;
            }

            page = next;
        }

        return page;
    }

    /// <summary>Tells whether the URL carries a code that lets a reader past a paywall.</summary>
    public static bool IsGift(LinkIdentity link) =>
        link.Url.Contains('?') && WebUrl.Parse(link.Url) is { } url && url.Query.Any(part => IsGiftCode(url, part));

    /// <summary>
    /// Returns the canonical URL without its query, if the path names an article or an id. URLs that have this in
    /// common are one page when their titles agree. Otherwise it returns null.
    /// </summary>
    public static string? WithoutQuery(string canonicalUrl)
    {
        if (WebUrl.Parse(canonicalUrl) is not { } url || !PathShapes.NamesArticle(url))
        {
            return null;
        }

        var rules = SiteRules.For(url.Host).ToList();
        return url.Without(part => !rules.Any(rule => SiteRules.Lists(rule.Selectors, part.Name))).ToCanonicalString();
    }

    private static string Simplify(string address)
    {
        // The parameter before an escaped ampersand may have been a tag, and gone with its question mark.
        var unescaped = EscapedAmpersand().Replace(
            address, match => match.Value[0] == '#' && !address.AsSpan(0, match.Index).Contains('?') ? "?" : "&");
        var text = StrayPunctuation.Trim(unescaped);
        if (WebUrl.Parse(text) is not { } url)
        {
            return address;
        }

        foreach (var rule in SiteRules.For(url.Host))
        {
            if ((Unwrap(url, rule) ?? OriginalOf(url, rule)) is { } inner)
            {
                return inner;
            }

            url = Respell(url, rule);
        }

        var path = IndexFile().Replace(RepeatedSlashes().Replace(url.Path, "/"), "/");
        var route = TagInFragment().IsMatch(url.Route) ? "" : url.Route;
        var tidy = url with { Path = path, Route = route };
        return tidy.Without(part => IsTag(tidy, part) || IsGiftCode(tidy, part)).ToString();
    }

    private static string? Unwrap(WebUrl url, SiteRule rule)
    {
        if (rule.Wrapper is not { } wrapper || url.Path != wrapper.Path)
        {
            return null;
        }

        return url.Query
            .Where(part => SiteRules.Lists(wrapper.Parameters, part.Name))
            .Select(part => Uri.UnescapeDataString(part.Value ?? ""))
            .FirstOrDefault(target => WebUrl.Parse(target) is not null);
    }

    /// <summary>A home page as it was years ago is a page of its own, so only an article's copy is folded.</summary>
    private static string? OriginalOf(WebUrl url, SiteRule rule)
    {
        if (rule.Copy?.Value.Match(new Uri(url.ToString()).PathAndQuery) is not { Success: true } copy)
        {
            return null;
        }

        var original = SchemeWithOneSlash().Replace(copy.Groups["url"].Value, "$1://");
        return WebUrl.Parse(original) is { } page && PathShapes.NamesArticle(page) ? original : null;
    }

    private static WebUrl Respell(WebUrl url, SiteRule rule)
    {
        if (rule.Rewrite is { } rewrite && rewrite.Path.Value.Match(url.Path) is { Success: true } match)
        {
            var rewritten = match.Result(rewrite.Url).Replace("{host}", url.Host, StringComparison.Ordinal);
            return WebUrl.Parse(rewritten) ?? url;
        }

        var path = rule.Caseless?.Value.Replace(url.Path, part => part.Value.ToLowerInvariant(), count: 1);
        return url with { Host = rule.MainHost ?? url.Host, Path = path ?? url.Path };
    }

    private static bool IsTag(WebUrl url, Parameter part)
    {
        // A Substack on its own domain is known by its path. Its "r" names the reader who shared the post.
        var isSubstackReferrer = part.Name == "r" && url.Segments is ["p", _];
        return isSubstackReferrer
            || SiteRules.Lists(SiteRules.TagsEverywhere, part.Name)
            || (SiteRules.Lists(SiteRules.TagsOnArticles, part.Name) && PathShapes.HasSlug(url))
            || SiteRules.For(url.Host).Any(rule => SiteRules.Lists(rule.Tags, part.Name));
    }

    private static bool IsGiftCode(WebUrl url, Parameter part) =>
        (SiteRules.Lists(SiteRules.GiftCodesOnArticles, part.Name) && PathShapes.NamesArticle(url))
        || SiteRules.For(url.Host).Any(rule => SiteRules.Lists(rule.GiftCodes, part.Name));

    /// <summary>What is left of "&amp;amp;" and "&amp;#038;" in a URL that was copied out of HTML.</summary>
    [GeneratedRegex("&(amp;|amp%3B)+|#0?38;", RegexOptions.IgnoreCase)]
    private static partial Regex EscapedAmpersand();

    /// <summary>The two slashes of a URL that stands inside the path are left alone.</summary>
    [GeneratedRegex("(?<!:)//+")]
    private static partial Regex RepeatedSlashes();

    [GeneratedRegex(@"/index\.s?html?\z", RegexOptions.IgnoreCase)]
    private static partial Regex IndexFile();

    [GeneratedRegex("^(xtref|xtor|echobox|ref|referrer|0?38;[a-z_]+)=", RegexOptions.IgnoreCase)]
    private static partial Regex TagInFragment();

    [GeneratedRegex("^(https?):/+", RegexOptions.IgnoreCase)]
    private static partial Regex SchemeWithOneSlash();
}
