using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.V1;

namespace Weir.Cli.Tests;

internal sealed class RankingPrinterTests
{
    [Test]
    public void TheLinksArePrintedAgainOnlyWhenTheirOrderChanges()
    {
        using var output = new StringWriter();
        var printer = new RankingPrinter(new Terminal(output, TextWriter.Null));

        printer.PrintIfReordered([]);
        printer.PrintIfReordered([Story("a", shares: 3), Story("b", shares: 2)]);
        printer.PrintIfReordered([Story("a", shares: 9), Story("b", shares: 4)]);
        printer.PrintIfReordered([]);
        printer.PrintIfReordered([Story("b", shares: 10), Story("a", shares: 9)]);

        var lines = output.ToString().Split('\n', StringSplitOptions.TrimEntries);
        Assert.That(lines.Where(line => line.Contains(". Story ")), Is.EqualTo(["1. Story a", "2. Story b", "1. Story b", "2. Story a"]));
        Assert.That(lines.Count(line => line.Contains("Top links at")), Is.EqualTo(2));
    }

    private static Link Story(string name, int shares) =>
        new() { Title = $"Story {name}", Url = $"https://example.com/{name}", Shares = shares };
}
