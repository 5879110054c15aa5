using System.Text.Json;
using Weir.Shared.Links;

namespace Weir.Shared.Tests;

internal sealed class LinkIdentityTests
{
    /// <summary>Each row is the spellings of one page. No two rows are the same page.</summary>
    private static readonly string[][] Pages =
    [
        [
            "https://example.com/news/big-story", "http://EXAMPLE.com:80/news/big-story/",
            " https://www.example.com:443/news/big-story#comments ",
            "https://m.example.com/news/big%2Dstory", "https://amp.example.com/news/big-story", "https://example.com/news/big-story/amp/",
            "https://example.com/amp/news/big-story", "https://example.com/news/big-story?amp=1", "https://example.com./news/./big-story?",
            "https://www.google.com/amp/s/www.example.com/news/big-story/amp",
            "https://example-com.cdn.ampproject.org/c/s/example.com/news/big-story",
            "https://example.com/news/big-story?utm_source=a&amp;utm_medium=b&fbclid=c#:~:text=big",
            "https://example.com/news/big-story#utm_source=a/b",
        ],
        ["https://example.com/news/Big-Story"],
        ["https://example.com:8443/news/big-story"],
        ["https://blog.example.com/news/big-story"],
        ["https://example.com", "http://www.example.com/#/", "https://example.com/#top"],
        ["https://example.com/find?a=1&b=x+y", "https://example.com/find?b=x%20y&a=%31&gclid=z"],
        ["https://example.com/find?a=1&b=x%2By"],
        ["https://example.com/find?a=1%26b=x+y"],
        ["https://example.com/find?t=1&t=2"],
        ["https://example.com/find?t=2&t=1"],
        ["https://example.com/a%2Fb", "https://example.com/a%2fb"],
        ["https://example.com/a/b"],
        ["https://bücher.example/café", "https://xn--bcher-kva.example/caf%c3%a9", "https://BÜCHER.example/caf%C3%A9"],
        ["https://help.example.com/kb.php?ref=4045"],
        ["https://help.example.com/kb.php?ref=7001"],
        ["https://app.example.com/#/inbox"],
        ["https://app.example.com/#/sent"],
        ["https://app.example.com/#!topic"],
        ["https://example.com/guitars/amp"],
        ["https://example.com/guitars"],
        ["https://example.com/blog/tag/amp"],
        ["https://example.com/blog/tag"],
        ["https://amp.dev/about"],
        ["https://m.co.uk/about"],
        ["https://co.uk/about"],
        ["https://mobile.substack.com/archive"],
        ["https://substack.com/archive"],
        [
            "https://www.youtube.com/watch?v=aB3-xY_9zQw", "https://youtu.be/aB3-xY_9zQw?si=k&t=42",
            "https://m.youtube.com/watch?feature=share&v=aB3-xY_9zQw&list=PL1",
            "https://youtube.com/shorts/aB3-xY_9zQw", "https://www.youtube-nocookie.com/embed/aB3-xY_9zQw",
            "https://www.youtube.com/live/aB3-xY_9zQw",
        ],
        ["https://www.youtube.com/watch?v=ab3-xy_9zqw"],
        ["https://www.youtube.com/playlist?list=PL1"],
        ["https://www.youtube.com/playlist?list=PL2"],
        [
            "https://x.com/Someone/status/123?s=20&t=abc",
            "https://mobile.twitter.com/someone/status/123/photo/1",
            "https://twitter.com/i/web/status/123",
        ],
        ["https://x.com/someone/status/124"],
        [
            "https://www.reddit.com/r/Birds/comments/1abc/a_heron/",
            "https://old.reddit.com/r/birds/comments/1abc/?share_id=x",
            "https://redd.it/1abc",
        ],
        ["https://www.reddit.com/r/birds/comments/1abc/a_heron/k9z/", "https://www.reddit.com/r/birds/comments/1abc/comment/k9z"],
        [
            "https://writer.substack.com/p/on-weirs",
            "https://open.substack.com/pub/writer/p/on-weirs?r=1a2b&utm_campaign=post&showWelcomeOnShare=true",
        ],
        ["https://other.substack.com/p/on-weirs"],
        [
            "https://open.spotify.com/track/4uLU",
            "https://open.spotify.com/intl-de/track/4uLU?si=1&context=x",
            "https://open.spotify.com/embed/track/4uLU",
        ],
        ["https://open.spotify.com/album/4uLU"],
        [
            "https://en.wikipedia.org/wiki/Weir_(dam)",
            "https://en.m.wikipedia.org/wiki/weir%20%28dam%29#Types",
            "https://en.wikipedia.org/w/index.php?title=Weir_(dam)",
        ],
        ["https://de.wikipedia.org/wiki/Weir_(dam)"],
        ["https://en.wikipedia.org/w/index.php?title=Weir_(dam)&oldid=5"],
        [
            "https://arxiv.org/abs/2401.00001",
            "https://arxiv.org/pdf/2401.00001v2.pdf",
            "http://export.arxiv.org/abs/2401.00001v1",
            "https://arxiv.org/html/2401.00001v3",
        ],
        ["https://arxiv.org/abs/2401.00002"],
        [
            "https://www.nytimes.com/2026/01/02/a.html",
            "https://www.nytimes.com/2026/01/02/a.amp.html?unlocked_article_code=1.x&smid=url-share",
        ],
    ];

    [TestCaseSource(nameof(Pages))]
    public void SpellingsOfOnePageAreOneLink(string[] spellings) =>
        Assert.That(spellings.Select(url => LinkIdentity.Of(url)!.CanonicalUrl).Distinct(), Has.Exactly(1).Items);

    [Test]
    public void DifferentPagesAreNeverMerged() =>
        Assert.That(Pages.Select(spellings => LinkIdentity.Of(spellings[0])!.CanonicalUrl), Is.Unique);

    [TestCase("http://www.example.com/a/?b=2&utm_source=x&a=1#top", "http://www.example.com/a/?b=2&a=1")]
    [TestCase("https://youtu.be/aB3-xY_9zQw?si=k", "https://www.youtube.com/watch?v=aB3-xY_9zQw")]
    [TestCase(
        "https://www.nytimes.com/a.html?unlocked_article_code=1.x&smid=u", "https://www.nytimes.com/a.html?unlocked_article_code=1.x")]
    public void TheUrlThatIsShownStillOpens(string written, string shown) => Assert.That(LinkIdentity.Of(written)!.Url, Is.EqualTo(shown));

    [Test]
    public void TheSecureDesktopSpellingIsPreferred() => Assert.That(
        new[] { "https://m.example.com/a-b", "http://example.com/a-b", "https://www.example.com/a-b", "https://example.com/a-b/amp" }
            .MinBy(url => LinkIdentity.Of(url)!.SpellingPenalty),
        Is.EqualTo("https://www.example.com/a-b"));

    [TestCase("https://https://example.com/a")]
    [TestCase("javascript:alert(1)")]
    [TestCase("ftp://example.com/a")]
    [TestCase("at://did:plc:abc/app.bsky.feed.post/1")]
    [TestCase("/a/path")]
    [TestCase("https://exa mple.com")]
    [TestCase("")]
    public void AMalformedOrNonHttpUrlIsNoLink(string url) => Assert.That(LinkIdentity.Of(url), Is.Null);

    [TestCase("https://media.tenor.com/abc/wave.gif?hh=1&ww=2", true)]
    [TestCase("https://giphy.com/gifs/wave-abc", true)]
    [TestCase("https://example.com/photo.JPG", true)]
    [TestCase("https://commons.wikimedia.org/wiki/File:Weir.jpg", false)]
    [TestCase("https://example.com/how-to-make-a.gif/steps", false)]
    [TestCase("https://nottenor.com/story", false)]
    public void GifsAndBareImagesAreMedia(string url, bool isMedia) => Assert.That(LinkIdentity.Of(url)!.IsMedia, Is.EqualTo(isMedia));

    [Test]
    public void EveryParameterThatTwoPublicListsDropIsDropped()
    {
        var lists = JsonElement.Parse(File.ReadAllBytes(Repository.SharedData("links/tracking-params.json"))).GetProperty("anyHost");
        var agreed = lists.EnumerateObject().Where(name => name.Value.GetArrayLength() >= 2).Select(name => name.Name).ToList();

        Assert.That(agreed, Has.Count.GreaterThan(50));
        Assert.That(
            agreed.Where(name => LinkIdentity.Of($"https://example.com/a?{name}=1")!.CanonicalUrl != "https://example.com/a"), Is.Empty);
    }

    [Test]
    public void AnyTextIsReadOrRefusedAndALinksOwnUrlsNameTheSameLink()
    {
        string[] pieces =
        [
            "/", "/", "?", "&", "=", "#", "%", "%2", "%2F", "%20", "%C3", "+", ".", "..", "amp", ".amp", "a-b", "7", "é",
            "😀", "\0", "\ud800", " ", ":", "@",
            ";", "\\", "wiki", "watch", "v=", "s", "status", "comments", "utm_x=", "[", "!",
        ];
        string[] hosts =
        [
            "example.com",
            "m.example.com",
            "www.www.a.b",
            "youtu.be",
            "youtube.com",
            "x.com",
            "reddit.com",
            "en.wikipedia.org",
            "google.com",
            "[::1]",
            "",
        ];
        var random = new Random(1);
        var unstable = from _ in Enumerable.Range(0, 30_000)
                       let url = $"https://{hosts[random.Next(hosts.Length)]}/{string.Concat(random.GetItems(pieces, random.Next(8)))}"
                       let link = LinkIdentity.Of(url)
                       where link is not null && (link.Url.Contains('\0') || LinkIdentity.Of(link.Url)?.CanonicalUrl != link.CanonicalUrl
                           || LinkIdentity.ItemName(link.CanonicalUrl) != link.CanonicalUrl)
                       select $"{url} -> {link.Url} {link.CanonicalUrl}";

        Assert.That(unstable.Take(10).ToList(), Is.Empty);
    }
}
