using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Mastodon;

/// <summary>
/// <c>weir mastodon link</c> ties a Mastodon account to a member, so that the links in its home
/// timeline count as shares.
/// </summary>
internal sealed class LinkCommand : ClientCommand
{
    private const string TokenVariable = "WEIR_MASTODON_TOKEN";
    private const string Help =
        $"Count a home timeline's links as shares. Reads a token from standard input or {TokenVariable}.";

    private readonly Argument<string?> _viewer = ViewerInput.Argument();

    private readonly Option<string?> _instance =
        CommandOptions.Text("--instance", "The account's server, if the proxy has several.", "HOST");

    public LinkCommand(Terminal terminal)
        : base("link", Help, terminal)
    {
        AddInputs(_viewer, _instance);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new LinkMastodonAccountRequest
        {
            Viewer = input.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            Instance = input.GetValue(_instance) ?? "",
            AccessToken = await SecretInput.ReadAsync("Mastodon access token", TokenVariable, cancellation),
        };
        var account = await api.Mastodon.LinkMastodonAccountAsync(request, cancellationToken: cancellation);
        var text = $"Linked {account.Handle}. Its links count from the next time it is read through the proxy.";
        PrintReply(account, text);
    }
}
