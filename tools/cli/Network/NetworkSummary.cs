using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

/// <summary>Describes the size of a member's network and the progress of its crawl.</summary>
internal static class NetworkSummary
{
    /// <summary>
    /// Returns the summary as one line, which <c>weir up</c> repeats while a new member waits.
    /// </summary>
    public static string Line(V1.Network network)
    {
        var line = $"Network: {DescribeState(network)}; {Format.Number(network.FirstDegree)} in the first degree, "
            + $"{Format.Number(network.SecondDegree)} in the second.";
        if (network.BackfillQueueDepth > 0)
        {
            line += $" {Format.Count(network.BackfillQueueDepth, "account")} to backfill.";
        }

        return line;
    }

    public static void Print(Terminal terminal, V1.Network network)
    {
        var minSources = Format.Count(network.MinSources, "source");
        var failedAccounts = network.Crawl?.FailedAccounts ?? 0;
        terminal.Fields(
            ("Member", network.Viewer),
            ("State", DescribeState(network)),
            ("First degree", Format.Number(network.FirstDegree)),
            ("Second degree", $"{Format.Number(network.SecondDegree)}, with at least {minSources}"),
            ("Cut by the cap", network.CutByCap > 0 ? Format.Number(network.CutByCap) : null),
            ("Failed to read", failedAccounts > 0 ? Format.Count(failedAccounts, "account") : null),
            ("Backfill queue", Format.Count(network.BackfillQueueDepth, "account")),
            ("Follows read", Format.Ago(network.RefreshedAt)));
    }

    private static string DescribeState(V1.Network network)
    {
        var crawl = network.Crawl;
        if (network.State != NetworkState.Crawling || crawl is null)
        {
            return Format.Name(network.State);
        }

        var total = Format.Count(crawl.TotalAccounts, "account");
        var state = $"crawling, {Format.Number(crawl.DoneAccounts)} of {total} read";
        if (crawl.TimeLeft?.Seconds > 0)
        {
            state += $", about {Format.Duration(crawl.TimeLeft.ToTimeSpan())} left";
        }

        return state;
    }
}
