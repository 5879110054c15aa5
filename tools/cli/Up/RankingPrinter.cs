using Weir.Cli.Links;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Up;

/// <summary>Prints the top links when their order changes. Their counts change all the time, and are no news.</summary>
internal sealed class RankingPrinter(Terminal terminal)
{
    private List<string> _printedUrls = [];

    public bool HasPrinted => _printedUrls.Count > 0;

    public void PrintIfReordered(IReadOnlyList<Link> links)
    {
        var urls = links.Select(link => link.Url).ToList();
        if (urls.Count == 0 || urls.SequenceEqual(_printedUrls))
        {
            return;
        }

        _printedUrls = urls;
        terminal.Line();
        terminal.Line($"Top links at {DateTime.Now:HH:mm:ss}", Terminal.Bold);
        LinkList.Print(terminal, links);
    }
}
