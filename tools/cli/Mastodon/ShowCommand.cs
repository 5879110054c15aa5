using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Mastodon;

/// <summary><c>weir mastodon show</c> prints which Mastodon account a member has linked.</summary>
internal sealed class ShowCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = ViewerInput.Argument();

    public ShowCommand(Terminal terminal)
        : base("show", "Show which Mastodon account a member has linked.", terminal)
    {
        AddInputs(_viewer);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var viewer = input.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation);
        var request = new GetMastodonAccountRequest { Viewer = viewer };
        var account = await api.Mastodon.GetMastodonAccountAsync(request, cancellationToken: cancellation);
        var linkedAt = account.LinkedAt.ToDateTimeOffset().ToLocalTime();
        var hidden = Format.Count(account.RepeatsHiddenThisWeek, "repeat");
        PrintReply(account, $"{account.Handle}, since {linkedAt:yyyy-MM-dd}. {hidden} hidden this week.");
    }
}
