using Weir.ActivityFanout.Activities;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.ActivityFanout.Tests;

internal sealed class UrlTypeTests
{
    [TestCase("https://youtu.be/abcdefghijk", UrlType.Video)]
    [TestCase("https://example.com/talk.MP4?t=3", UrlType.Video)]
    [TestCase("https://open.spotify.com/episode/1", UrlType.Audio)]
    [TestCase("https://doi.org/10.1000/182", UrlType.Research)]
    [TestCase("https://www.goodreads.com/book/show/1", UrlType.Book)]
    [TestCase("https://github.com/owner/a-very-long-name", UrlType.Software)]
    [TestCase("https://mobile.twitter.com/someone/status/1", UrlType.Social)]
    [TestCase("https://lu.ma/abc", UrlType.Event)]
    [TestCase("https://someone.substack.com/p/hello", UrlType.Article)]
    [TestCase("https://example.com/2026/03/hello", UrlType.Article)]
    [TestCase("https://example.com/why-rivers-need-weirs", UrlType.Article)]
    [TestCase("https://example.com/", UrlType.Link)]
    [TestCase("https://example.com/news/", UrlType.Link)]
    [TestCase("https://notyoutube.com/about", UrlType.Link)]
    [TestCase("https://example.mov", UrlType.Link)]
    public void TheTypeIsInferredFromTheUrl(string url, UrlType type) =>
        Assert.That(UrlTypes.Infer(LinkIdentity.Of(url)!), Is.EqualTo(type));
}
