using System.Text.RegularExpressions;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// Recognises a wall: a page that a site shows a robot in place of the one that was asked for, such as a login, a
/// question about cookies or an error. A wall changes no card and merges nothing.
/// </summary>
internal static partial class Walls
{
    /// <summary>Judges a fetched page by all its signs.</summary>
    /// <param name="posted">The card that most of the link's sharers attached.</param>
    public static bool IsWall(StoredLink link, StoredPage page, ElectedCard? posted)
    {
        if (IsTitle(page.Card.Title))
        {
            return true;
        }

        // Nobody who posts a link can change its path, so a page that repeats the words there is the article.
        var title = Title.Of(page.Card.Title, link.Site);
        var slug = Title.OfPath(link.Url);
        if (slug.WordsInCommon(title) >= 2)
        {
            return false;
        }

        if (page.IsCrowded)
        {
            return true;
        }

        var isLeap = page.LeapFrom is not null;
        if (page.Card.Title is not null && posted is not null && posted.Title.IsContradictedBy(title))
        {
            return isLeap || slug.WordsInCommon(posted.Title) >= 2 || (posted.Votes >= 2 && !page.IsArticle);
        }

        return isLeap && !page.IsArticle;
    }

    /// <summary>Tells whether a title, or its part before or after a separator, is one that walls have.</summary>
    public static bool IsTitle(string? title) => title is not null && WallTitle().IsMatch(title);

    public static bool IsAddress(Uri url) => WallHost().IsMatch(url.Host) || WallPath().IsMatch(url.AbsolutePath);

    [GeneratedRegex(
        @"(^| [-|·•–—] )((error )?[45][0-9]{2}[ :-]*)?(access (denied|restricted|to this page has been denied)"
            + @"|are you an? (ro)?bot|are you (a )?human|attention required|bad gateway|before you continue( to \w+)?"
            + @"|(bot|browser|human|security) (check|verification)|captcha|checking your browser|client challenge"
            + @"|cookies? (are )?(absent|consent|disabled|off|required|turned off)|error|forbidden|just a moment"
            + @"|(enable|please enable) (cookies|javascript)|javascript is (disabled|not available|required)|loading"
            + @"|(log|sign) ?(in|up)( or (log|sign) ?(in|up))?( to \w+)?|one moment,? please|(page |file )?not found"
            + @"|pardon our interruption|payment required|please wait|redirecting|service unavailable"
            + @"|subscribe to (continue|read)( reading)?|too many requests|verify(ing)? (that )?you are (a )?human"
            + @"|[45]0[0-9])[.!?…]*(\z| [-|·•–—] )",
        RegexOptions.IgnoreCase)]
    private static partial Regex WallTitle();

    [GeneratedRegex(
        @"^(accounts?|auth|consent|guce|idp|login|myaccount|signin|sso|subscribe|toll(bit|booth|gate)?|validate)\.")]
    private static partial Regex WallHost();

    [GeneratedRegex(
        @"/(40[034]|auth|authwall|blocked|captcha|challenge|(cookie[-_]?)?(consent|wall)|error|log[-_]?in"
            + @"|cookies?[-_]?(absent|disabled|not[-_]?supported|required)|not[-_]?found|oauth2?|paywall|register"
            + @"|sign[-_]?(in|up)|sorry|subscribe|unavailable|unsupported[-_a-z]*)(/|\.[a-z]+\z|\z)",
        RegexOptions.IgnoreCase)]
    private static partial Regex WallPath();
}
