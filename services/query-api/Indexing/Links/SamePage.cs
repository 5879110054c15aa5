using System.Text.RegularExpressions;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// Decides from two URLs whether a redirect or a canonical tag may be believed to name the same page. A wrong merge
/// hides a story, so a doubt means no.
/// </summary>
internal static partial class SamePage
{
    /// <summary>
    /// A redirect is believed unless it looks like one of those that many different pages share: to a login, consent
    /// or error page, or from an article to something that is none.
    /// </summary>
    public static bool ByRedirect(LinkIdentity from, LinkIdentity to)
    {
        if (from.CanonicalUrl == to.CanonicalUrl)
        {
            return true;
        }

        var source = new Uri(from.CanonicalUrl);
        var target = new Uri(to.CanonicalUrl);
        if (to.IsMedia || Walls.IsAddress(target))
        {
            return false;
        }

        // A short URL may well stand for a home page.
        if (IsForwarder(from, to))
        {
            return true;
        }

        var leadsHome = target.PathAndQuery == "/" && source.PathAndQuery != "/";
        var leavesArticle = EndsInSlugOrId(source) && !PathShapes.NamesArticle(to.CanonicalUrl);
        return !leadsHome && !leavesArticle && !(from.Site == to.Site && IsSectionOf(source, target));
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

    /// <summary>
    /// Tells whether an article redirects to its own path on another host. That is how a site moves, and also how it
    /// sends robots to a host that charges them.
    /// </summary>
    public static bool IsSamePathElsewhere(LinkIdentity from, LinkIdentity to)
    {
        var path = new Uri(from.CanonicalUrl).AbsolutePath;
        return from.Site != to.Site && path != "/" && path == new Uri(to.CanonicalUrl).AbsolutePath;
    }

    /// <summary>
    /// Tells whether a URL that is itself a page redirects to one that has nothing of it, neither its id nor its
    /// words. Such a redirect is believed only while the page at its end bears it out.
    /// </summary>
    public static bool IsLeap(LinkIdentity from, LinkIdentity to)
    {
        var source = new Uri(from.CanonicalUrl);
        var target = new Uri(to.CanonicalUrl);
        var isPage = from.Site == to.Site
            ? PathShapes.NamesArticle(from.CanonicalUrl) || !PathShapes.NamesArticle(to.CanonicalUrl)
            : Slug().IsMatch(source.AbsolutePath);

        // An id further up the path may name the site's section or edition, which its wall has too.
        var keepsId = LongId().Matches(source.AbsolutePath) is [.., var id]
            && target.AbsolutePath.Contains(id.Value, StringComparison.OrdinalIgnoreCase);
        var keepsWords = Title.OfPath(from.CanonicalUrl).WordsInCommon(Title.OfPath(to.CanonicalUrl)) >= 3;
        var isShortened = IsForwarder(from, to) || ShortPath().IsMatch(source.PathAndQuery);
        return isPage && !isShortened && !keepsId && !keepsWords && LastName(source) != LastName(target);
    }

    private static bool IsForwarder(LinkIdentity from, LinkIdentity to) =>
        Shorteners.Sites.Contains(from.Site)
        || from.Site == "doi.org"
        || (from.Site != to.Site && ShortPath().IsMatch(new Uri(from.CanonicalUrl).PathAndQuery));

    private static bool IsSectionOf(Uri page, Uri section) =>
        section.Query == ""
        && !EndsInSlugOrId(section)
        && $"{page.AbsolutePath}/".StartsWith($"{section.AbsolutePath}/", StringComparison.Ordinal);

    private static string LastName(Uri url) => Path.GetFileNameWithoutExtension(url.AbsolutePath);

    private static bool EndsInSlugOrId(Uri url) =>
        Slug().IsMatch(url.Segments[^1]) || Number().IsMatch(url.Segments[^1]);

    [GeneratedRegex(@"^(/[a-z])?/[a-zA-Z0-9]{1,12}\z")]
    private static partial Regex ShortPath();

    /// <summary>Three words joined by hyphens or underscores.</summary>
    [GeneratedRegex("[^-_/]+([-_][^-_/]+){2}", RegexOptions.NonBacktracking)]
    private static partial Regex Slug();

    [GeneratedRegex("[0-9]{5}")]
    private static partial Regex Number();

    [GeneratedRegex("(?<![a-zA-Z0-9])(?=[a-zA-Z]*[0-9])[a-zA-Z0-9]{5,}")]
    private static partial Regex LongId();

    [GeneratedRegex(@"[?&](p|pg|page|part|id|[a-z]+_?id|q|v)=", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex PageSelectingParameter();
}
