using Spectre.Console;
using Weir.Cli.Output;
using Weir.V1;
using Link = Weir.V1.Link;

namespace Weir.Cli.Links;

internal static class LinkList
{
    private const int NamedSharers = 3;

    public static void Print(Terminal terminal, IEnumerable<Link> links)
    {
        foreach (var (index, link) in links.Index())
        {
            var title = SafeText.Excerpt(link.Title.Length > 0 ? link.Title : link.Site, 110);
            var sharers = Words.Accounts(link.Sharers.Select(Name), NamedSharers, link.Shares);
            terminal.Line(($"{index + 1,3}. ", Style.Plain), (title, Terminal.Strong));
            terminal.Line(($"     {link.Url}", Terminal.Address));
            terminal.Line(($"     {Shares(link)} ({sharers})", Terminal.Faint));
        }
    }

    private static string Name(Sharer sharer) => Words.Account(sharer.Handle, sharer.Did);

    private static string Shares(Link link)
    {
        var degrees = new[] { (Count: link.FirstDegreeShares, From: "follows"), (Count: link.SecondDegreeShares, From: "extended network") }
            .Where(degree => degree.Count > 0)
            .Select(degree => $"{Words.Number(degree.Count)} from your {degree.From}");
        return $"{Words.Count(link.Shares, "share")}: {string.Join(", ", degrees)}".TrimEnd(':', ' ');
    }
}
