using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Mastodon;

internal sealed class LinkCommand : ClientCommand
{
    private const string TokenVariable = "WEIR_MASTODON_TOKEN";

    private readonly Argument<string?> _viewer = Viewer.Argument();

    public LinkCommand(Terminal terminal)
        : base("link", $"Count a home timeline's links as shares. Reads a token from standard input or {TokenVariable}.", terminal) =>
        Accept(_viewer);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new LinkMastodonAccountRequest
        {
            Viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            AccessToken = await Secret.ReadAsync("Mastodon access token", TokenVariable, cancellation),
        };
        var account = await api.Mastodon.LinkMastodonAccountAsync(request, cancellationToken: cancellation);
        Show(account, () => Terminal.Line($"Linked {account.Handle}. Its links count from the next time it is read through the proxy."));
    }
}
