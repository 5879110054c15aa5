using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

/// <summary><c>weir network refresh</c> starts a new crawl of a member's network.</summary>
internal sealed class RefreshCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = ViewerInput.Argument();
    private readonly Option<Degree?> _degree =
        CommandOptions.Degree("1 reads the member's own follows, 2 their follows' follows (both).");

    public RefreshCommand(Terminal terminal)
        : base("refresh", "Crawl a network again. What is known stays in use meanwhile.", terminal)
    {
        AddInputs(_viewer, _degree);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new RefreshNetworkRequest
        {
            Viewer = input.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            Degree = input.GetValue(_degree) ?? default,
        };
        var network = await api.Network.RefreshNetworkAsync(request, cancellationToken: cancellation);
        PrintReply(network, NetworkSummary.Line(network));
    }
}
