using Spectre.Console;
using Weir.Cli.Output;
using Link = Weir.V1.Link;

namespace Weir.Cli.Links;

/// <summary>
/// Prints a numbered list of links, each with its title, its URL and who shared it.
/// </summary>
internal static class LinkList
{
    private const int MaxTitleLength = 110;
    private const int MaxNamedSharers = 3;

    public static void Print(Terminal terminal, IEnumerable<Link> links)
    {
        foreach (var (index, link) in links.Index())
        {
            var title = SafeText.Excerpt(link.Title.Length > 0 ? link.Title : link.Site, MaxTitleLength);
            var names = link.Sharers.Select(sharer => Format.Account(sharer.Handle, sharer.Did));
            var sharers = Format.Accounts(names, MaxNamedSharers, link.Shares);
            terminal.Line(($"{index + 1,3}. ", Style.Plain), (title, Terminal.Bold));
            terminal.Line($"     {link.Url}", Terminal.Address);
            terminal.Line($"     {DescribeShares(link)} ({sharers})", Terminal.Dim);
        }
    }

    private static string DescribeShares(Link link)
    {
        var byDegree = new List<string>();
        if (link.FirstDegreeShares > 0)
        {
            byDegree.Add($"{Format.Number(link.FirstDegreeShares)} from your follows");
        }

        if (link.SecondDegreeShares > 0)
        {
            byDegree.Add($"{Format.Number(link.SecondDegreeShares)} from your extended network");
        }

        var total = Format.Count(link.Shares, "share");
        return byDegree.Count == 0 ? total : $"{total}: {string.Join(", ", byDegree)}";
    }
}
