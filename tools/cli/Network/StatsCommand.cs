using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

internal sealed class StatsCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = Viewer.Argument();
    private readonly Option<int?> _minSources = Flags.Number("--min-sources", "Count the second degree with this threshold.", 1, 1_000_000);
    private readonly Option<Degree?> _degree = Flags.Degree("List the accounts of this degree, by source count.");
    private readonly Option<int?> _limit = Flags.Number("--limit", "How many accounts to list (20).", 1, 100);

    public StatsCommand(Terminal terminal)
        : base("stats", "Show a network's size and its crawl's progress, or list its accounts.", terminal) =>
        Accept(_viewer, _minSources, _degree, _limit);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation);
        var minSources = line.GetValue(_minSources) ?? 0;
        if (line.GetValue(_degree) is not { } degree)
        {
            var query = new GetNetworkRequest { Viewer = viewer, MinSources = minSources };
            var network = await api.Network.GetNetworkAsync(query, cancellationToken: cancellation);
            Show(network, () => NetworkSummary.Print(Terminal, network));
            return;
        }

        var request = new ListNetworkAccountsRequest
        {
            Viewer = viewer,
            Degree = degree,
            MinSources = minSources,
            PageSize = line.GetValue(_limit) ?? 0,
        };
        var page = await api.Network.ListNetworkAccountsAsync(request, cancellationToken: cancellation);
        Show(page, () => Terminal.Table(
            ["Account", "Degree", "Sources"],
            page.Accounts.Select(row => (string[])[Words.Account(row.Profile), Words.Of(row.Degree), Words.Number(row.SourceCount)])));
    }
}
