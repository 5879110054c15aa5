using System.Text.Json;
using Weir.Cli.Links;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Tests;

internal sealed class OutsideTextTests
{
    private const string Hostile = "[red]a[/] :smile: \e[2J\u009B31m\e]0;title\a\r\nb\u202E";

    private static readonly Link Link = new()
    {
        Title = Hostile,
        Url = "https://example.com/" + new string('x', 300),
        Shares = 5,
        FirstDegreeShares = 2,
        SecondDegreeShares = 3,
        Sharers = { new Sharer { Handle = "ada.test" }, new Sharer { Did = "did:plc:unread" } },
    };

    [Test]
    public void ATitleStaysTextAndAUrlStaysWhole() => Assert.That(
        Printed(terminal => LinkList.Print(terminal, [Link])),
        Is.EqualTo($"""
              1. [red]a[/] :smile: [2J31m]0;title b
                 {Link.Url}
                 5 shares: 2 from your follows, 3 from your extended network (@ada.test, did:plc:unread and 3 more)

            """));

    [Test]
    public void ATableCellStaysText() =>
        Assert.That(Printed(terminal => terminal.Fields(("Name", Hostile))).Trim(), Is.EqualTo("Name  [red]a[/] :smile: [2J31m]0;title  b"));

    [Test]
    public void JsonKeepsTheTextAndEscapesIt()
    {
        var json = Printed(terminal => terminal.Json(Link)).TrimEnd();

        Assert.That(json.Where(character => char.IsControl(character) || character == '\u202E'), Is.Empty);
        Assert.That(JsonDocument.Parse(json).RootElement.GetProperty("title").GetString(), Is.EqualTo(Hostile));
    }

    [TestCase("👩‍👩‍👧 family", 2, "👩‍👩‍👧…")]
    [TestCase("  two\n\nlines ", 9, "two lines")]
    public void AnExcerptKeepsCharactersWhole(string text, int length, string excerpt) =>
        Assert.That(SafeText.Excerpt(text, length), Is.EqualTo(excerpt));

    private static string Printed(Action<Terminal> print)
    {
        using var output = new StringWriter();
        print(new Terminal(output, TextWriter.Null));
        return output.ToString();
    }
}
