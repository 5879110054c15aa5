using System.Text.Json;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Tests;

/// <summary>The JSON here is written with ' for ".</summary>
internal sealed class RecordTests
{
    private const string Author = "did:plc:author";
    private const string Facet = "{'features':[{'$type':'app.bsky.richtext.facet#link','uri':'https://example.com/album/6QDabc'}]}";
    private const string Card = "{'$type':'app.bsky.embed.external','external':{'uri':'https://example.com/card','title':'T'}}";
    private const string Quoted = "{'uri':'at://did:plc:other/app.bsky.feed.post/1'}";

    private static readonly DateTimeOffset Seen = new(2026, 7, 1, 12, 0, 0, TimeSpan.Zero);

    [TestCase($"{{'text':'https://example.com/album/6QD','facets':[{Facet},{Facet}]}}", "https://example.com/album/6QDabc")]
    [TestCase($"{{'embed':{Card}}}", "https://example.com/card")]
    [TestCase($"{{'text':'https://example.com/card https://b.example','embed':{Card}}}", "https://example.com/card https://b.example")]
    [TestCase($"{{'embed':{{'$type':'app.bsky.embed.recordWithMedia','media':{Card}}}}}", "https://example.com/card")]
    [TestCase("{'entities':[{'type':'link','value':'https://a.example/1'},{'type':'mention','value':'x'}]}", "https://a.example/1")]
    [TestCase("{'text':'#a https://a.example','facets':[{'features':[{'$type':'app.bsky.richtext.facet#tag'}]}]}", "https://a.example")]
    [TestCase("{'text':7,'facets':{'a':1},'embed':[],'\\ud800 is half a pair':1}", "")]
    public void FindsAPostsLinks(string post, string urls) =>
        Assert.That(string.Join(' ', Read<PostCreated>(Collections.Post, post)!.Links.Select(link => link.Url)), Is.EqualTo(urls));

    [TestCase("@ann look", 0, "https://mas.example/@ann", "")]
    [TestCase("é #rivers", 3, "https://mas.example/tags/rivers", "")]
    [TestCase("Hm [Original post on mas.example]", 3, "https://mas.example/@bo/1", "")]
    [TestCase("é example.com/a", 3, "https://example.com/a", "https://example.com/a")]
    public void ABridgesMentionsHashtagsAndNoteAreNoShares(string text, int start, string url, string expected) => FindsAPostsLinks(
        $"{{'text':'{text}','facets':[{{'index':{{'byteStart':{start}}},'features':[{{'$type':'app.bsky.richtext.facet#link','uri':'{url}'}}]}}]}}",
        expected);

    [TestCase("https://mas.example/@bo/1137", "")]
    [TestCase("https://blog.example/2026/rivers", "https://blog.example/2026/rivers")]
    public void ABridgedStatusDoesNotShareItselfButABridgedArticleDoes(string original, string expected) => FindsAPostsLinks(
        $"{{'bridgyOriginalUrl':'{original}','embed':{Card.Replace("https://example.com/card", original)}}}", expected);

    [TestCase("&quot;Weirs&quot; &amp; locks &#8211; a guide", "\"Weirs\" & locks – a guide")]
    [TestCase("AT&T and R&D", "AT&T and R&D")]
    public void ACardsEscapesAreDecoded(string title, string expected) => Assert.That(
        Read<PostCreated>(Collections.Post, $"{{'embed':{Card.Replace("'T'", $"'{title}'")}}}")!.Links[0].Title, Is.EqualTo(expected));

    [TestCase("Read https://example.com/a.", "https://example.com/a")]
    [TestCase("(see https://example.com/a?b=c), then", "https://example.com/a?b=c")]
    [TestCase("(https://en.wikipedia.org/wiki/Weir_(dam))", "https://en.wikipedia.org/wiki/Weir_(dam)")]
    [TestCase("見てhttps://example.jp/記事。次", "https://example.jp/記事")]
    [TestCase("“HTTPS://EXAMPLE.COM/a” http://b.example/c🐋", "HTTPS://EXAMPLE.COM/a http://b.example/c")]
    [TestCase("https://example.com/album/6QD... https://example.com/b… example.com/c https://.", "")]
    public void TakesOnlyWholeUrlsFromText(string text, string urls) =>
        Assert.That(string.Join(' ', TextLinks.Find(text)), Is.EqualTo(urls));

    [TestCase($"{{'embed':{{'record':{Quoted}}}}}", PostKind.Quote)]
    [TestCase($"{{'embed':{{'media':{Card},'record':{{'record':{Quoted}}}}}}}", PostKind.Quote)]
    [TestCase("{'embed':{'record':{'uri':'at://did:plc:other/app.bsky.feed.generator/1'}}}", PostKind.Post)]
    public void AQuoteIsOfAPost(string post, PostKind kind) =>
        Assert.That(Read<PostCreated>(Collections.Post, post)!.Kind, Is.EqualTo(kind));

    [TestCase("2026-07-01T13:59:00+02:00", "2026-07-01T11:59:00Z")]
    [TestCase("2099-01-01T00:00:00Z", "2026-07-01T12:00:00Z")]
    [TestCase("yesterday", "2026-07-01T12:00:00Z")]
    [TestCase("0000-01-01T00:00:00Z", "1970-01-01T00:00:00Z")]
    public void TheTimeIsTheEarlierOfClaimedAndSeen(string claimed, DateTimeOffset expected) =>
        Assert.That(Read<PostCreated>(Collections.Post, $"{{'createdAt':'{claimed}'}}")!.CreatedAt, Is.EqualTo(expected));

    [Test]
    public void ReplacesWhatCannotBeStored() => Assert.That(
        Read<PostCreated>(Collections.Post, $"{{'embed':{Card.Replace("'T'", @"'a\u0000b\ud800c'")}}}")!.Links[0].Title,
        Is.EqualTo("a\uFFFDb\uFFFDc"));

    [TestCase(Collections.SembleCard, "{'type':'URL','content':{'url':'https://a.example','metadata':{'type':'book'}}}", "Semble book")]
    [TestCase(Collections.SembleCard, "{'type':'NOTE','url':'https://a.example','content':{'text':'Hm'}}", null)]
    [TestCase(Collections.MarginBookmark, "{'source':'https://a.example'}", "Margin ")]
    [TestCase(Collections.MarginNote, "{'motivation':'bookmarking','target':{'source':'https://a.example'}}", "Margin ")]
    [TestCase(Collections.MarginNote, "{'motivation':'commenting','target':{'source':'https://a.example'}}", null)]
    public void ASavedLinkIsAUrlCardOrABookmark(string collection, string record, string? expected) => Assert.That(
        Read<CardSaved>(collection, record) is { Link.Url: "https://a.example" } card
            ? $"{card.Source} {card.UrlType}"
            : null, Is.EqualTo(expected));

    [TestCase("at.margin.bookmark", true)]
    [TestCase("at.margin.highlight", false)]
    public void AMarginEntryIsOfABookmark(string kind, bool counts) => Assert.That(
        Read<CardSaved>(Collections.MarginEntry, $"{{'annotation':'at://{Author}/{kind}/1','collection':'at://{Author}/a.b.c/2'}}")
            is not null,
        Is.EqualTo(counts));

    [TestCase(Author, true)]
    [TestCase("did:plc:other", false)]
    public void OnlyACollectionsOwnerRemovesAnothersEntry(string owner, bool counts)
    {
        const string Entry = "{'uri':'at://did:plc:adder/network.cosmik.collectionLink/1'}";
        var removal = $"{{'removedLink':{Entry},'collection':{{'uri':'at://{owner}/network.cosmik.collection/2'}}}}";
        Assert.That(Read<CardRemoved>(Collections.SembleEntryRemoval, removal) is not null, Is.EqualTo(counts));
    }

    [TestCase(Collections.SembleFollow, "at://did:plc:other/network.cosmik.collection/1", true)]
    [TestCase(Collections.SembleFollow, "did:plc:other", true)]
    [TestCase(Collections.Follow, "someone.test", false)]
    public void ABrokenFollowIsNotAnUnfollow(string collection, string subject, bool counts) =>
        Assert.That(Read<GraphRecordChanged>(collection, $"{{'subject':'{subject}'}}") is not null, Is.EqualTo(counts));

    private static T? Read<T>(string collection, string json)
        where T : BusEvent => (T?)CommitEvents.For(
        new RepoRecord(Author, collection, "key", JsonElement.Parse(json.Replace('\'', '"')), Seen, PostOrigin.Live),
        new AccountInterest(FilterTier.Inner, Everyone: false),
        new Uri("https://cdn.example"));
}
