using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

internal static class NetworkSummary
{
    /// <summary>One line, for <c>weir up</c> to repeat while a new member waits.</summary>
    public static string Line(V1.Network network)
    {
        var size = $"{Words.Number(network.FirstDegree)} in the first degree, {Words.Number(network.SecondDegree)} in the second";
        var backfill = network.BackfillQueueDepth > 0 ? $" {Words.Count(network.BackfillQueueDepth, "account")} to backfill." : "";
        return $"Network: {State(network)}; {size}.{backfill}";
    }

    public static void Print(Terminal terminal, V1.Network network) => terminal.Facts(
        ("Member", network.Viewer),
        ("State", State(network)),
        ("First degree", Words.Number(network.FirstDegree)),
        ("Second degree", $"{Words.Number(network.SecondDegree)}, with at least {Words.Count(network.MinSources, "source")}"),
        ("Cut by the cap", network.CutByCap > 0 ? Words.Number(network.CutByCap) : ""),
        ("Failed to read", network.Crawl?.FailedAccounts is > 0 and var failed ? Words.Count(failed, "account") : ""),
        ("Backfill queue", Words.Count(network.BackfillQueueDepth, "account")),
        ("Follows read", Words.Ago(network.RefreshedAt)));

    private static string State(V1.Network network) => network switch
    {
        { State: NetworkState.Crawling, Crawl: { } crawl } =>
            $"crawling, {Words.Number(crawl.DoneAccounts)} of {Words.Count(crawl.TotalAccounts, "account")} read"
            + (crawl.TimeLeft is { Seconds: > 0 } left ? $", about {Words.Duration(left.ToTimeSpan())} left" : ""),
        _ => Words.Of(network.State),
    };
}
