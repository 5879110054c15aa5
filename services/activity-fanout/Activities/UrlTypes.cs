using System.Text.RegularExpressions;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>What kind of page a URL is, judged by the URL alone: its site, then its file type, then the shape of its path.</summary>
internal static partial class UrlTypes
{
    // The first match wins, so a subdomain stands before its parent.
    private static readonly (UrlType Type, string[] Sites)[] BySite =
    [
        (UrlType.Audio, ["music.youtube.com", "spotify.com", "soundcloud.com", "bandcamp.com", "podcasts.apple.com", "music.apple.com",
            "overcast.fm", "pca.st", "tidal.com"]),
        (UrlType.Video, ["youtube.com", "youtu.be", "vimeo.com", "twitch.tv", "tiktok.com", "dailymotion.com", "nebula.tv"]),
        (UrlType.Research, ["arxiv.org", "doi.org", "biorxiv.org", "medrxiv.org", "ncbi.nlm.nih.gov", "ssrn.com", "jstor.org", "osf.io",
            "sciencedirect.com", "dl.acm.org", "ieeexplore.ieee.org", "openreview.net", "semanticscholar.org", "journals.plos.org"]),
        (UrlType.Book, ["goodreads.com", "openlibrary.org", "bookshop.org", "gutenberg.org", "books.google.com", "thestorygraph.com"]),
        (UrlType.Software, ["github.com", "gitlab.com", "codeberg.org", "sr.ht", "npmjs.com", "nuget.org", "pypi.org", "crates.io",
            "apps.apple.com", "play.google.com"]),
        (UrlType.Social, ["bsky.app", "x.com", "twitter.com", "threads.net", "threads.com", "instagram.com", "facebook.com", "reddit.com",
            "linkedin.com", "mastodon.social", "news.ycombinator.com"]),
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

        var path = link.CanonicalUrl.Split('?', '#')[0].Split('/', 4).ElementAtOrDefault(3) ?? "";
        return Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".mp3" or ".m4a" or ".ogg" or ".opus" or ".flac" or ".wav" => UrlType.Audio,
            ".mp4" or ".webm" or ".mov" => UrlType.Video,
            ".epub" => UrlType.Book,
            ".ics" => UrlType.Event,
            _ => !link.IsMedia && ArticlePath().IsMatch(path) ? UrlType.Article : UrlType.Link,
        };
    }

    /// <summary>The type that a card names, or unspecified for a word that is not one of ours.</summary>
    public static UrlType Named(string? word) =>
        Enum.GetValues<UrlType>().FirstOrDefault(type => type.ToString().Equals(word?.Trim(), StringComparison.OrdinalIgnoreCase));

    // A date, a section such as news/, or a headline of four words or more.
    [GeneratedRegex(@"(^|/)(20\d\d/\d\d?|articles?|blog|news|posts?|story|stories)/.|[a-z](-[a-z]+){3}", RegexOptions.IgnoreCase)]
    private static partial Regex ArticlePath();
}
