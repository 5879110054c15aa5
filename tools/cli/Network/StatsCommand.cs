using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

/// <summary>
/// <c>weir network stats</c> prints a network's size and the progress of its crawl. With
/// <c>--degree</c> it lists the accounts instead.
/// </summary>
internal sealed class StatsCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = ViewerInput.Argument();
    private readonly Option<int?> _minSources =
        CommandOptions.Number("--min-sources", "Count the second degree with this threshold.");
    private readonly Option<Degree?> _degree =
        CommandOptions.Degree("List the accounts of this degree, by source count.");
    private readonly Option<int?> _limit = CommandOptions.Limit("How many accounts to list (20).");

    public StatsCommand(Terminal terminal)
        : base("stats", "Show a network's size and its crawl's progress, or list its accounts.", terminal)
    {
        AddInputs(_viewer, _minSources, _degree, _limit);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var viewer = input.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation);
        var minSources = input.GetValue(_minSources) ?? 0;
        var degree = input.GetValue(_degree);
        if (degree is null)
        {
            var query = new GetNetworkRequest { Viewer = viewer, MinSources = minSources };
            var network = await api.Network.GetNetworkAsync(query, cancellationToken: cancellation);
            PrintReply(network, () => NetworkSummary.Print(Terminal, network));
            return;
        }

        var request = new ListNetworkAccountsRequest
        {
            Viewer = viewer,
            Degree = degree.Value,
            MinSources = minSources,
            PageSize = input.GetValue(_limit) ?? 0,
        };
        var page = await api.Network.ListNetworkAccountsAsync(request, cancellationToken: cancellation);
        var rows = page.Accounts.Select(account => new[]
        {
            Format.Account(account.Profile), Format.Name(account.Degree), Format.Number(account.SourceCount),
        });
        PrintReply(page, () => Terminal.Table(["Account", "Degree", "Sources"], rows));
    }
}
