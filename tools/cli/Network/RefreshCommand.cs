using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

internal sealed class RefreshCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = Viewer.Argument();
    private readonly Option<Degree?> _degree = Flags.Degree("1 reads the member's own follows, 2 their follows' follows (both).");

    public RefreshCommand(Terminal terminal)
        : base("refresh", "Crawl a network again. What is known stays in use meanwhile.", terminal) => Accept(_viewer, _degree);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new RefreshNetworkRequest
        {
            Viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            Degree = line.GetValue(_degree) ?? default,
        };
        var network = await api.Network.RefreshNetworkAsync(request, cancellationToken: cancellation);
        Show(network, () => Terminal.Line(NetworkSummary.Line(network)));
    }
}
