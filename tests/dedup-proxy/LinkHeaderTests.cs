using Weir.DedupProxy.Forwarding;

namespace Weir.DedupProxy.Tests;

internal sealed class LinkHeaderTests
{
    [TestCase("""<https://a.example/api?max_id=1>; rel="next", <https://a.example/api?min_id=2&max_id=3>; rel="prev" """, "1")]
    [TestCase("""<https://a.example/api?max_id=3>; rel="prev",<https://a.example/api?any[]=a,b&max_id=A%2B>;title="x";REL=next""", "A+")]
    [TestCase("""<https://a.example/api?max_id=3>; rel="prev" """, null)]
    public void FindsTheNextCursor(string header, string? cursor) => Assert.That(Next(header), Is.EqualTo(cursor));

    [TestCase("""</api?max_id=1>; title="a; rel=next b"; rel="prev" """, null)]
    [TestCase("""</api?max_id=1>; title="<older>"; rel="next" """, "1")]
    [TestCase("""</api?max_id=1>; title="\"; rel=prev"; rel="next" """, "1")]
    public void QuotedTextIsNeitherARelationNorALink(string header, string? cursor) => Assert.That(Next(header), Is.EqualTo(cursor));

    [Test]
    public void AFragmentIsNoQuery() => Assert.That(Next("""</api#top?max_id=1>; rel="next" """), Is.Null);

    /// <summary>Each header is written from known parts, in any of the ways that RFC 8288 allows.</summary>
    [Test]
    public void AnyValidHeaderGivesTheCursorThatWasPutInIt()
    {
        string[] others = ["crossorigin", "type=json", "title=\"a, b\"", "title=\"<older>\"", "title=\"x; rel=next y\"", "title=\"\\\"\""];
        var dice = new Random(6);
        for (var round = 0; round < 5000; round++)
        {
            var links = Enumerable.Range(0, dice.Next(4))
                .Select(_ => (Cursor: Any(null, "1", "9z+/=", "a b&c"), Relation: Any("next", "prev", "NEXT", "last next", "nextish")))
                .ToList();
            var header = string.Join(Any(",", ", ", " , "), links.Select(link => Write(link.Cursor, link.Relation!)));

            var wanted = links.Find(link => link is { Cursor: not null, Relation: "next" or "NEXT" or "last next" }).Cursor;
            Assert.That(Next(header), Is.EqualTo(wanted), header);
        }

        string? Any(params string?[] choices) => choices[dice.Next(choices.Length)];

        string Write(string? cursor, string relation)
        {
            var query = cursor is null ? Any("", "?min_id=5") : $"?{Any("", "tag[]=a,b;c&")}max_id={Uri.EscapeDataString(cursor)}";
            var value = relation.Contains(' ') || dice.Next(2) == 0 ? $"\"{relation}\"" : relation;
            string[] parameters = [$"{Any("rel=", "REL=", "rel = ")}{value}", .. dice.GetItems(others, dice.Next(3))];
            dice.Shuffle(parameters);
            return $"<{Any("https://a.example", "")}/api/v1/timelines/home{query}{Any("", "", "#top", "#?max_id=0")}>"
                + string.Concat(parameters.Select(parameter => Any(";", "; ", " ;\t") + parameter));
        }
    }

    [Test]
    public void NoHeaderThrowsOrKeepsALinkToTheServer()
    {
        string[] parts =
            ["<", ">", "https://a.example", "/api/", "?", "max_id=", "%", "%zz", "&", ";", ",", "rel=", "\"", "\\", "next", " ", "$1", "1"];
        var dice = new Random(6);
        for (var round = 0; round < 20_000; round++)
        {
            var header = string.Concat(dice.GetItems(parts, dice.Next(30)));
            Assert.That(Next(header), Is.Not.EqualTo(""), header);
            Assert.That(LinkHeader.MoveTo(header, "http://$1"), Does.Not.Contain("<https://a.example/api/"), header);
        }
    }

    private static string? Next(string header) => LinkHeader.Parameter(header, "next", "max_id");
}
