using System.Text.Json;
using Weir.FirehoseIngest.Records;

namespace Weir.FirehoseIngest.Tests;

internal sealed class PostDetailsTests
{
    // The whale takes four bytes, and two UTF-16 code units.
    private const string Text = "🐋 #wal";

    [TestCase(5, 9, ExpectedResult = "#wal")]
    [TestCase(0, 4, ExpectedResult = "🐋")]
    [TestCase(2, 9, ExpectedResult = null)]
    [TestCase(5, 10, ExpectedResult = null)]
    [TestCase(-1, 4, ExpectedResult = null)]
    [TestCase(5, 5, ExpectedResult = null)]
    public string? AFacetMarksWholeCharactersOrNothing(int byteStart, int byteEnd)
    {
        var tag = new Dictionary<string, string> { ["$type"] = "app.bsky.richtext.facet#tag", ["tag"] = "wal" };
        var facet = new { index = new { byteStart, byteEnd }, features = new[] { tag } };

        var span = PostDetailsReader.Read(JsonSerializer.SerializeToElement(new { facets = new[] { facet, facet } }), Text)?.Spans.Single();

        return span is null ? null : Text.Substring(span.Start, span.Length);
    }

    [Test]
    public void AVideoIsFoundBesideAQuote()
    {
        var post = JsonElement.Parse(
            """
            {"embed": {"$type": "app.bsky.embed.recordWithMedia",
                       "media": {"$type": "app.bsky.embed.video", "alt": "Waves", "video": {"ref": {"$link": "bafk1"} } } } }
            """);

        Assert.That(PostDetailsReader.Read(post, "")!.Media, Is.EqualTo(new[] { new PostMedia("bafk1", "Waves", IsVideo: true) }));
    }
}
