using System.Text.RegularExpressions;

namespace Weir.Shared.Links;

/// <summary>The well-known spellings of big sites.</summary>
internal static partial class KnownSites
{
    /// <summary>The site's own spelling of the page, which opens.</summary>
    public static WebUrl Respell(WebUrl url) => url.Port is not null ? url : HostForms.Fold(url.Host) switch
    {
        "youtube.com" or "music.youtube.com" or "youtube-nocookie.com" => YouTube(url),
        "youtu.be" => url.Segments is [var id] ? Video(id) : url,
        "x.com" or "twitter.com" or "fxtwitter.com" or "vxtwitter.com" or "fixupx.com" or "fixvx.com" =>
            url with { IsSecure = true, Host = "x.com" },
        "reddit.com" or "old.reddit.com" or "new.reddit.com" or "np.reddit.com" or "sh.reddit.com" =>
            url with { IsSecure = true, Host = "www.reddit.com" },
        "redd.it" => url.Segments is [var id] ? WebUrl.Https("www.reddit.com", $"/comments/{id}") : url,
        "open.substack.com" => url.Segments is ["pub", var name, "p", .. var post] && Label().IsMatch(name)
            ? url with { IsSecure = true, Host = $"{name.ToLowerInvariant()}.substack.com", Path = $"/p/{string.Join('/', post)}" }
            : url,
        "open.spotify.com" or "play.spotify.com" => Spotify(url),
        "arxiv.org" or "export.arxiv.org" => Paper().Match(url.Path) is { Success: true } paper
            ? WebUrl.Https("arxiv.org", $"/abs/{paper.Groups["id"].Value}")
            : url,
        var host when host.EndsWith(".wikipedia.org", StringComparison.Ordinal) => Wikipedia(url with { IsSecure = true, Host = host }),
        _ => url,
    };

    /// <summary>Drops what the site ignores when it finds the page, such as a name or a slug beside an id.</summary>
    public static WebUrl Reduce(WebUrl url) => (url.Host, url.Segments) switch
    {
        ("x.com", [_, "status" or "statuses", var id, ..] and not [_, _, _, "quotes" or "retweets" or "likes"]) =>
            WebUrl.Https("x.com", $"/i/status/{id}"),
        ("x.com", ["i", "web", "status", var id]) => WebUrl.Https("x.com", $"/i/status/{id}"),
        ("x.com", [var name]) => url with { Path = $"/{name.ToLowerInvariant()}" },
        ("reddit.com", ["r" or "u" or "user", _, "comments", .. var thread]) when thread.Length > 0 => RedditThread(thread),
        ("reddit.com", ["comments" or "gallery", .. var thread]) when thread.Length > 0 => RedditThread(thread),
        ("reddit.com", ["r", var name]) => url with { Path = $"/r/{name.ToLowerInvariant()}" },
        _ => TrackingParameters.StripGiftCodes(url),
    };

    private static WebUrl YouTube(WebUrl url) => url.Segments switch
    {
        ["watch"] when url["v"] is { Length: > 0 } id => Video(id),
        ["shorts" or "embed" or "live" or "v", var id] when id is not ("videoseries" or "live_stream") => Video(id),
        _ => url,
    };

    private static WebUrl Video(string id) => WebUrl.Https("www.youtube.com", "/watch", new Parameter("v", id.Split('?', '&')[0]));

    private static WebUrl Spotify(WebUrl url) =>
        url.Segments.SkipWhile(part => part == "embed" || part.StartsWith("intl-", StringComparison.Ordinal)).ToArray()
            is [("track" or "album" or "artist" or "playlist" or "episode" or "show") and var kind, var id]
            ? WebUrl.Https("open.spotify.com", $"/{kind}/{id}")
            : url;

    private static WebUrl Wikipedia(WebUrl url)
    {
        var title = url.Path.StartsWith("/wiki/", StringComparison.Ordinal) ? url.Path[6..]
            : url is { Path: "/w/index.php", Query: [("title", { } named)] } ? named.Replace('+', '_')
            : "";
        if (title.Length == 0)
        {
            return url;
        }

        // A title's first letter has no case, and a space in it is an underscore.
        title = char.ToUpperInvariant(title[0]) + title[1..].Replace("%20", "_", StringComparison.Ordinal);
        return url.Without(p => p.Name == "title") with { Path = $"/wiki/{title}", Route = "" };
    }

    // A thread is its id and a slug. A third part names one comment, which is a page of its own.
    private static WebUrl RedditThread(string[] thread) =>
        WebUrl.Https("reddit.com", thread is [var id, _, var comment, ..] ? $"/comments/{id}/comment/{comment}" : $"/comments/{thread[0]}");

    [GeneratedRegex(@"^/(abs|pdf|html)/(?<id>[0-9]{4}\.[0-9]{4,5}|[a-zA-Z.-]+/[0-9]{7})(v[0-9]+)?(\.pdf)?/?\z")]
    private static partial Regex Paper();

    [GeneratedRegex(@"^[a-zA-Z0-9-]{1,63}\z")]
    private static partial Regex Label();
}
