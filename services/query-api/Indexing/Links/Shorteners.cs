namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// Sites that only redirect. Their links are fetched at once, with or without a card, since each is another name of
/// some page.
/// </summary>
internal static class Shorteners
{
    public static string[] Sites { get; } =
    [
        "amzn.to", "apne.ws", "bbc.in", "bit.ly", "bloom.bg", "buff.ly", "cnn.it", "dlvr.it", "flip.it",
        "go.bsky.app", "goo.gl", "ift.tt", "is.gd", "lnkd.in", "n.pr", "nyti.ms", "ow.ly", "rb.gy", "reut.rs",
        "share.google", "shorturl.at", "spoti.fi", "spotify.link", "t.co", "t.ly", "tinyurl.com", "trib.al",
        "wapo.st", "wp.me", "zurl.co",
    ];
}
