using System.Text.RegularExpressions;

namespace Weir.Shared.Links;

/// <summary>Tells from its URL what kind of page a link is.</summary>
public static partial class PathShapes
{
    /// <summary>Tells whether the path alone picks out one article, by a slug or by an id.</summary>
    public static bool NamesArticle(string url) => WebUrl.Parse(url) is { } parsed && NamesArticle(parsed);

    /// <summary>Tells whether the URL is a site's front page, in any language.</summary>
    public static bool IsHomePage(string url) =>
        WebUrl.Parse(url) is { Query.Count: 0, Route: "" } parsed && HomePath().IsMatch(parsed.Path);

    /// <summary>Tells whether the URL is somebody's page on a social site, and not one of their posts.</summary>
    public static bool IsProfile(string url)
    {
        if (WebUrl.Parse(url) is not { } parsed)
        {
            return false;
        }

        var path = parsed.Path.TrimEnd('/');
        var isOnKnownSite = SiteRules.For(parsed.Host).Any(rule => rule.Profile?.Value.IsMatch(path) == true);
        return FediverseProfile().IsMatch(path) || (isOnKnownSite && parsed["v"] is null && parsed["fbid"] is null);
    }

    internal static bool NamesArticle(WebUrl url)
    {
        var segments = url.Segments;
        if (segments is not [.., var last] || (Script().IsMatch(last) && !Slug().IsMatch(last)))
        {
            return false;
        }

        return HasSlug(url)
            || segments.Any(segment => LongNumber().IsMatch(segment))
            || (segments.Length > 1 && (Id().IsMatch(last) || TwoWords().IsMatch(last)));
    }

    internal static bool HasSlug(WebUrl url) => url.Segments.Any(segment => Slug().IsMatch(segment));

    /// <summary>Three words joined by hyphens or underscores.</summary>
    [GeneratedRegex("[^-_]+([-_]+[^-_]+){2}", RegexOptions.NonBacktracking)]
    private static partial Regex Slug();

    [GeneratedRegex("[^-_][-_][^-_]")]
    private static partial Regex TwoWords();

    [GeneratedRegex("[0-9]{5}")]
    private static partial Regex LongNumber();

    /// <summary>A number, or a code of six or more characters that has a digit.</summary>
    [GeneratedRegex(@"^([0-9]+(\.html?)?|(?=.*[0-9])[a-zA-Z0-9.%]{6,100})\z")]
    private static partial Regex Id();

    /// <summary>A program, whose query says what it is to show.</summary>
    [GeneratedRegex(@"\.(aspx?|cfm|cgi|do|jsp|php[0-9]?|pl)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Script();

    [GeneratedRegex(@"^/(([a-z]{2}(-[a-z]{2})?|home|index\.[a-z]+)/?)?\z", RegexOptions.IgnoreCase)]
    private static partial Regex HomePath();

    [GeneratedRegex(@"^/(@[^/]+|users/[^/]+)\z")]
    private static partial Regex FediverseProfile();
}
