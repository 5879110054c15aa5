using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Mastodon;

internal sealed class ShowCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = Viewer.Argument();

    public ShowCommand(Terminal terminal)
        : base("show", "Show which Mastodon account a member has linked.", terminal) => Accept(_viewer);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new GetMastodonAccountRequest { Viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation) };
        var account = await api.Mastodon.GetMastodonAccountAsync(request, cancellationToken: cancellation);
        Show(account, () => Terminal.Line($"{account.Handle}, since {account.LinkedAt.ToDateTimeOffset().ToLocalTime():yyyy-MM-dd}"));
    }
}
