using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Mastodon;

/// <summary>
/// <c>weir mastodon unlink</c> unties a member's Mastodon account, which takes its shares out
/// of their top links.
/// </summary>
internal sealed class UnlinkCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = ViewerInput.Argument();

    public UnlinkCommand(Terminal terminal)
        : base("unlink", "Take a Mastodon account's shares out of a member's top links.", terminal)
    {
        AddInputs(_viewer);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var viewer = input.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation);
        var request = new UnlinkMastodonAccountRequest { Viewer = viewer };
        var reply = await api.Mastodon.UnlinkMastodonAccountAsync(request, cancellationToken: cancellation);
        PrintReply(reply, "No Mastodon account is linked now.");
    }
}
