using System.Text;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Streaming;

namespace Weir.DedupProxy.Tests;

internal sealed class ParserTests
{
    [Test]
    public void EventsAreTheSameWhereverReadsEndAndNoByteIsLost()
    {
        string[] parts =
            ["event: update", "event:delete", "data: {\"é\":1}", "data:", "data", ":thump", "id: 7", "\n", "\n", "\r\n", "\r", "\0"];
        var dice = new Random(6);
        for (var round = 0; round < 5000; round++)
        {
            var stream = Encoding.UTF8.GetBytes(string.Concat(dice.GetItems(parts, dice.Next(25))));
            var (whole, cut) = (new EventSplitter().Add(stream), new EventSplitter());
            var pieces = stream.Chunk(dice.Next(1, 9)).SelectMany(read => cut.Add(read)).ToList();

            Assert.That(Events(pieces), Is.EqualTo(Events(whole)));
            Assert.That(pieces.SelectMany(piece => piece.Bytes).Concat(cut.Rest.ToArray()), Is.EqualTo(stream));
        }
    }

    [TestCase(":)\nevent: update\ndata: 1\n\n:thump\n", "update 1")]
    [TestCase("data:1\r\n:thump\r\ndata: 2\r\nevent:delete\r\n\r\nevent: cut", "delete 1\n2")]
    public void ReadsEvents(string stream, string expected) =>
        Assert.That(Events(new EventSplitter().Add(Encoding.UTF8.GetBytes(stream))), Is.EqualTo([expected]));

    [Test]
    public void AnEndlessEventIsRefused() =>
        Assert.That(() => new EventSplitter().Add(new byte[StreamSieve.MaxEventBytes + 1]), Throws.TypeOf<UpstreamException>());

    [TestCase("""<https://a.example/api?max_id=1>; rel="next", <https://a.example/api?min_id=2&max_id=3>; rel="prev" """, "1")]
    [TestCase("""<https://a.example/api?max_id=3>; rel="prev",<https://a.example/api?any[]=a,b&max_id=A%2B>;title="x";REL=next""", "A+")]
    [TestCase("""<https://a.example/api?max_id=3>; rel="prev" """, null)]
    public void FindsTheNextCursor(string header, string? cursor) =>
        Assert.That(LinkHeader.Parameter(header, "next", "max_id"), Is.EqualTo(cursor));

    [Test]
    public void NoLinkHeaderThrows()
    {
        string[] parts =
            ["<", ">", "https://a.example", "/api/", "?", "max_id=", "%", "%zz", "&", ";", ",", "rel=", "\"", "next", " ", "$1", "1"];
        var dice = new Random(6);
        for (var round = 0; round < 20_000; round++)
        {
            var header = string.Concat(dice.GetItems(parts, dice.Next(30)));
            Assert.That(LinkHeader.Parameter(header, "next", "max_id"), Is.Not.EqualTo(""), header);
            Assert.That(LinkHeader.MoveTo(header, "http://$1"), Does.Not.Contain("<https://a.example/api/"), header);
        }
    }

    private static IEnumerable<string> Events(IEnumerable<StreamPiece> pieces) =>
        pieces.Where(piece => piece.Name is not null).Select(piece => $"{piece.Name} {piece.Data}");
}
