using System.Text.RegularExpressions;

namespace Weir.Shared.Links;

/// <summary>
/// The rules for big sites that have several URLs for one page, such as YouTube, X, Reddit and Wikipedia.
/// </summary>
/// <remarks>These rules make canonical URLs, which are stored. Add new ones to <see cref="SiteRules"/>.</remarks>
internal static partial class KnownSites
{
    /// <summary>Returns the site's own spelling of the page, which opens.</summary>
    public static WebUrl Respell(WebUrl url)
    {
        if (url.Port is not null)
        {
            return url;
        }

        var host = HostForms.Fold(url.Host);
        return host switch
        {
            "youtube.com" or "music.youtube.com" or "youtube-nocookie.com" => YouTube(url),
            "youtu.be" when url.Segments is [var id] => Video(id),
            "x.com" or "twitter.com" or "fxtwitter.com" or "vxtwitter.com" or "fixupx.com" or "fixvx.com" =>
                url with { IsSecure = true, Host = "x.com" },
            "reddit.com" or "old.reddit.com" or "new.reddit.com" or "np.reddit.com" or "sh.reddit.com" =>
                url with { IsSecure = true, Host = "www.reddit.com" },
            "redd.it" when url.Segments is [var id] => WebUrl.Https("www.reddit.com", $"/comments/{id}"),
            "open.substack.com" => Substack(url),
            "open.spotify.com" or "play.spotify.com" => Spotify(url),
            "arxiv.org" or "export.arxiv.org" => Arxiv(url),
            _ when host.EndsWith(".wikipedia.org", StringComparison.Ordinal) =>
                Wikipedia(url with { IsSecure = true, Host = host }),
            _ => url,
        };
    }

    /// <summary>Drops what the site ignores when it finds the page, such as a name or a slug beside an id.</summary>
    public static WebUrl Reduce(WebUrl url) => (url.Host, url.Segments) switch
    {
        ("x.com", [_, "status" or "statuses", _, "quotes" or "retweets" or "likes"]) => url,
        ("x.com", [_, "status" or "statuses", var id, ..]) => WebUrl.Https("x.com", $"/i/status/{id}"),
        ("x.com", ["i", "web", "status", var id]) => WebUrl.Https("x.com", $"/i/status/{id}"),
        ("x.com", [var name]) => url with { Path = $"/{name.ToLowerInvariant()}" },
        ("reddit.com", ["r" or "u" or "user", _, "comments", .. var thread]) when thread.Length > 0 =>
            RedditThread(thread),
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

    private static WebUrl Video(string id) =>
        WebUrl.Https("www.youtube.com", "/watch", new Parameter("v", id.Split('?', '&')[0]));

    private static WebUrl Substack(WebUrl url)
    {
        if (url.Segments is not ["pub", var name, "p", .. var post] || !HostLabel().IsMatch(name))
        {
            return url;
        }

        var host = $"{name.ToLowerInvariant()}.substack.com";
        return url with { IsSecure = true, Host = host, Path = $"/p/{string.Join('/', post)}" };
    }

    private static WebUrl Spotify(WebUrl url)
    {
        var path = url.Segments.SkipWhile(
            part => part == "embed" || part.StartsWith("intl-", StringComparison.Ordinal));
        if (path.ToArray() is [var kind, var id]
            && kind is "track" or "album" or "artist" or "playlist" or "episode" or "show")
        {
            return WebUrl.Https("open.spotify.com", $"/{kind}/{id}");
        }

        return url;
    }

    /// <summary>A paper's abstract, its PDF and its HTML, in every version, are one page.</summary>
    private static WebUrl Arxiv(WebUrl url)
    {
        var paper = ArxivPaper().Match(url.Path);
        return paper.Success ? WebUrl.Https("arxiv.org", $"/abs/{paper.Groups["id"].Value}") : url;
    }

    private static WebUrl Wikipedia(WebUrl url)
    {
        var title = url switch
        {
            _ when url.Path.StartsWith("/wiki/", StringComparison.Ordinal) => url.Path["/wiki/".Length..],
            { Path: "/w/index.php", Query: [{ Name: "title", Value: { } named }] } => named.Replace('+', '_'),
            _ => "",
        };
        if (title.Length == 0)
        {
            return url;
        }

        // A title's first letter has no case, and a space in it is an underscore.
        title = char.ToUpperInvariant(title[0]) + title[1..].Replace("%20", "_", StringComparison.Ordinal);
        return url.Without(parameter => parameter.Name == "title") with { Path = $"/wiki/{title}", Route = "" };
    }

    // A thread is its id and a slug. A third part names one comment, which is a page of its own.
    private static WebUrl RedditThread(string[] thread) =>
        thread is [var id, _, var comment, ..]
            ? WebUrl.Https("reddit.com", $"/comments/{id}/comment/{comment}")
            : WebUrl.Https("reddit.com", $"/comments/{thread[0]}");

    [GeneratedRegex(@"^/(abs|pdf|html)/(?<id>[0-9]{4}\.[0-9]{4,5}|[a-zA-Z.-]+/[0-9]{7})(v[0-9]+)?(\.pdf)?/?\z")]
    private static partial Regex ArxivPaper();

    [GeneratedRegex(@"^[a-zA-Z0-9-]{1,63}\z")]
    private static partial Regex HostLabel();
}
