using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Mastodon;

internal sealed class UnlinkCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = Viewer.Argument();

    public UnlinkCommand(Terminal terminal)
        : base("unlink", "Take a Mastodon account's shares out of a member's top links.", terminal) => Accept(_viewer);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new UnlinkMastodonAccountRequest { Viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation) };
        var reply = await api.Mastodon.UnlinkMastodonAccountAsync(request, cancellationToken: cancellation);
        Show(reply, () => Terminal.Line("No Mastodon account is linked now."));
    }
}
