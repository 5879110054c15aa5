using System.Text.RegularExpressions;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// Decides whether a redirect or a canonical tag may be believed to name the same page. A wrong merge joins two
/// stories for good, so a doubt means no.
/// </summary>
internal static partial class SamePage
{
    /// <summary>
    /// A redirect is believed unless it looks like one of those that many different pages share: to a login, consent
    /// or error page, or from a dead article to its section or to the home page.
    /// </summary>
    public static bool ByRedirect(LinkIdentity from, LinkIdentity to)
    {
        if (from.CanonicalUrl == to.CanonicalUrl)
        {
            return true;
        }

        var source = new Uri(from.CanonicalUrl);
        var target = new Uri(to.CanonicalUrl);
        if (to.IsMedia || IsWall(target))
        {
            return false;
        }

        // A short URL may well stand for a home page.
        var isSameSite = from.Site == to.Site;
        var looksShortened = !isSameSite && source.Query == "" && ShortCode().IsMatch(source.AbsolutePath);
        if (looksShortened || Shorteners.Sites.Contains(from.Site))
        {
            return true;
        }

        var leadsHome = target.PathAndQuery == "/" && source.PathAndQuery != "/";
        return !leadsHome && !(isSameSite && IsSectionOf(source, target));
    }

    /// <summary>
    /// Templates get the canonical tag wrong in bulk: every article names the home page, or every <c>kb.php?id=</c>
    /// names <c>kb.php</c>. So it is believed only within one site, when both URLs end in the same slug or id.
    /// </summary>
    public static bool ByCanonicalTag(LinkIdentity page, LinkIdentity claimed)
    {
        var source = new Uri(page.CanonicalUrl);
        var target = new Uri(claimed.CanonicalUrl);
        var namesPartOfPage = source.Fragment != "" || PageSelectingParameter().IsMatch(source.Query);
        return page.Site == claimed.Site
            && !claimed.IsMedia
            && !namesPartOfPage
            && EndsInSlugOrId(target)
            && LastName(source) == LastName(target);
    }

    private static bool IsSectionOf(Uri page, Uri section) =>
        section.Query == ""
        && !EndsInSlugOrId(section)
        && $"{page.AbsolutePath}/".StartsWith($"{section.AbsolutePath}/", StringComparison.Ordinal);

    private static string LastName(Uri url) => Path.GetFileNameWithoutExtension(url.AbsolutePath);

    private static bool EndsInSlugOrId(Uri url) => SlugOrId().IsMatch(url.Segments[^1]);

    private static bool IsWall(Uri url) => WallHost().IsMatch(url.Host) || WallPath().IsMatch(url.AbsolutePath);

    [GeneratedRegex(@"^/[a-zA-Z0-9]{1,12}\z")]
    private static partial Regex ShortCode();

    /// <summary>Three words joined by hyphens or underscores, or five digits.</summary>
    [GeneratedRegex(@"[^-_]+([-_][^-_]+){2}|[0-9]{5}", RegexOptions.NonBacktracking)]
    private static partial Regex SlugOrId();

    [GeneratedRegex(@"[?&](p|pg|page|part|id|[a-z]+_?id|q|v)=", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex PageSelectingParameter();

    [GeneratedRegex(@"^(accounts?|auth|consent|guce|idp|login|myaccount|signin|sso|subscribe)\.")]
    private static partial Regex WallHost();

    [GeneratedRegex(
        @"/(40[034]|auth|authwall|blocked|captcha|challenge|(cookie[-_]?)?(consent|wall)|error|log[-_]?in"
            + @"|not[-_]?found|oauth2?|paywall|register|sign[-_]?(in|up)|sorry|subscribe|unavailable"
            + @"|unsupported[-_a-z]*)(/|\.[a-z]+\z|\z)",
        RegexOptions.IgnoreCase)]
    private static partial Regex WallPath();
}
