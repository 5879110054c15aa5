using System.Text.RegularExpressions;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>Guesses the kind of a page from its URL alone: by its site, then its file type, then its path.</summary>
internal static partial class UrlTypes
{
    // The first match wins, so a subdomain stands before its parent.
    private static readonly (UrlType Type, string[] Sites)[] BySite =
    [
        (UrlType.Audio, [
            "music.youtube.com", "spotify.com", "soundcloud.com", "bandcamp.com", "podcasts.apple.com",
            "music.apple.com", "overcast.fm", "pca.st", "tidal.com"]),
        (UrlType.Video, [
            "youtube.com", "youtu.be", "vimeo.com", "twitch.tv", "tiktok.com", "dailymotion.com", "nebula.tv"]),
        (UrlType.Research, [
            "arxiv.org", "doi.org", "biorxiv.org", "medrxiv.org", "ncbi.nlm.nih.gov", "ssrn.com", "jstor.org",
            "osf.io", "sciencedirect.com", "dl.acm.org", "ieeexplore.ieee.org", "openreview.net",
            "semanticscholar.org", "journals.plos.org"]),
        (UrlType.Book, [
            "goodreads.com", "openlibrary.org", "bookshop.org", "gutenberg.org", "books.google.com",
            "thestorygraph.com"]),
        (UrlType.Software, [
            "github.com", "gitlab.com", "codeberg.org", "sr.ht", "npmjs.com", "nuget.org", "pypi.org",
            "crates.io", "apps.apple.com", "play.google.com"]),
        (UrlType.Social, [
            "bsky.app", "x.com", "twitter.com", "threads.net", "threads.com", "instagram.com", "facebook.com",
            "reddit.com", "linkedin.com", "mastodon.social", "news.ycombinator.com"]),
        (UrlType.Event, ["eventbrite.com", "lu.ma", "luma.com", "meetup.com", "smokesignal.events", "ti.to"]),
        (UrlType.Article, ["substack.com", "medium.com", "leaflet.pub", "wikipedia.org"]),
    ];

    public static UrlType Infer(LinkIdentity link)
    {
        foreach (var (type, sites) in BySite)
        {
            if (sites.Any(site => LinkIdentity.IsWithin(link.Site, site)))
            {
                return type;
            }
        }

        var path = PathOf(link.CanonicalUrl);
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".mp3" or ".m4a" or ".ogg" or ".opus" or ".flac" or ".wav" => UrlType.Audio,
            ".mp4" or ".webm" or ".mov" => UrlType.Video,
            ".epub" => UrlType.Book,
            ".ics" => UrlType.Event,
            _ when !link.IsMedia && ArticlePath().IsMatch(path) => UrlType.Article,
            _ => UrlType.Link,
        };
    }

    /// <summary>Returns the type that a record names, or unspecified for a word that is not one of ours.</summary>
    public static UrlType Named(string? word) => Enum.GetValues<UrlType>()
        .FirstOrDefault(type => type.ToString().Equals(word?.Trim(), StringComparison.OrdinalIgnoreCase));

    /// <summary>Returns the path without its first slash.</summary>
    private static string PathOf(string canonicalUrl)
    {
        var withoutQuery = canonicalUrl.Split('?', '#')[0];
        var slashAfterHost = withoutQuery.IndexOf('/', "https://".Length);
        return slashAfterHost < 0 ? "" : withoutQuery[(slashAfterHost + 1)..];
    }

    // An article's path has a date, a section such as news/, or a headline of four words or more.
    [GeneratedRegex(
        @"(^|/)(20\d\d/\d\d?|articles?|blog|news|posts?|story|stories)/.|[a-z](-[a-z]+){3}", RegexOptions.IgnoreCase)]
    private static partial Regex ArticlePath();
}
