namespace Weir.Shared.Links;

/// <summary>Reaction GIFs and bare images: apps attach them as link cards, and they are not pages to read.</summary>
internal static class Media
{
    private static readonly string[] Hosts =
        [
            "tenor.com",
            "giphy.com",
            "gph.is",
            "klipy.com",
            "gfycat.com",
            "t.gifs.bsky.app",
            "cdn.bsky.app",
            "i.imgur.com",
            "i.redd.it",
            "pbs.twimg.com",
        ];

    private static readonly string[] Endings =
        [".gif", ".gifv", ".jpg", ".jpeg", ".png", ".webp", ".avif", ".heic", ".bmp", ".svg"];

    public static bool Is(WebUrl url)
    {
        var hasImageEnding = Endings.Any(ending => url.Path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        return Hosts.Any(host => LinkIdentity.IsWithin(url.Host, host)) || (hasImageEnding && !IsPageAboutFile(url));
    }

    private static bool IsPageAboutFile(WebUrl url) =>
        (url.Host, url.Segments) is (_, ["wiki", ..]) or ("github.com", [_, _, "blob", ..]);
}
