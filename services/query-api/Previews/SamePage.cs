using System.Text.RegularExpressions;
using Weir.Shared.Links;

namespace Weir.QueryApi.Previews;

/// <summary>When a redirect or a canonical tag may be believed. A wrong merge joins two stories for good, so a doubt means no.</summary>
internal static partial class SamePage
{
    /// <summary>
    /// Sites send many different pages to one login, consent or error page, and dead articles to their section or home page.
    /// </summary>
    public static bool ByRedirect(LinkIdentity from, LinkIdentity to)
    {
        if (from.CanonicalUrl == to.CanonicalUrl)
        {
            return true;
        }

        var (source, target) = (new Uri(from.CanonicalUrl), new Uri(to.CanonicalUrl));
        if (to.IsMedia || IsWall(target))
        {
            return false;
        }

        var isShortCode = Shorteners.Sites.Contains(from.Site)
            || (from.Site != to.Site && source.Query == "" && ShortCode().IsMatch(source.AbsolutePath));
        var isHome = target.PathAndQuery == "/" && source.PathAndQuery != "/";
        var isSection = from.Site == to.Site && target.Query == ""
            && (source.AbsolutePath.StartsWith($"{target.AbsolutePath}/", StringComparison.Ordinal)
                || source.AbsolutePath == target.AbsolutePath)
            && !NamesOnePage(target);
        return isShortCode || !(isHome || isSection);
    }

    /// <summary>
    /// Templates get this tag wrong in bulk: every article names the home page, or every <c>kb.php?id=</c> names <c>kb.php</c>. It is
    /// believed within one site, when both URLs end in the same slug or id, which is then what names the page.
    /// </summary>
    public static bool ByCanonicalTag(LinkIdentity page, LinkIdentity claimed)
    {
        var (source, target) = (new Uri(page.CanonicalUrl), new Uri(claimed.CanonicalUrl));
        return page.Site == claimed.Site && !claimed.IsMedia && source.Fragment == "" && !PartOfPage().IsMatch(source.Query)
            && NamesOnePage(target)
            && Path.GetFileNameWithoutExtension(source.AbsolutePath) == Path.GetFileNameWithoutExtension(target.AbsolutePath);
    }

    private static bool NamesOnePage(Uri url) => Slug().IsMatch(url.Segments[^1]);

    private static bool IsWall(Uri url) => WallHost().IsMatch(url.Host) || WallPath().IsMatch(url.AbsolutePath);

    [GeneratedRegex(@"^/[a-zA-Z0-9]{1,12}\z")]
    private static partial Regex ShortCode();

    [GeneratedRegex(@"[^-_]+([-_][^-_]+){2}|[0-9]{5}", RegexOptions.NonBacktracking)]
    private static partial Regex Slug();

    [GeneratedRegex(@"[?&](p|pg|page|part|id|[a-z]+_?id|q|v)=", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex PartOfPage();

    [GeneratedRegex(@"^(accounts?|auth|consent|guce|idp|login|myaccount|signin|sso|subscribe)\.")]
    private static partial Regex WallHost();

    [GeneratedRegex(
        @"/(40[034]|auth|authwall|blocked|captcha|challenge|(cookie[-_]?)?(consent|wall)|error|log[-_]?in"
            + @"|not[-_]?found|oauth2?|paywall|register|sign[-_]?(in|up)|sorry|subscribe|unavailable"
            + @"|unsupported[-_a-z]*)(/|\.[a-z]+\z|\z)",
        RegexOptions.IgnoreCase)]
    private static partial Regex WallPath();
}
