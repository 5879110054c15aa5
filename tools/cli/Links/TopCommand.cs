using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Links;

/// <summary><c>weir top</c> prints the links that a network is sharing.</summary>
internal sealed class TopCommand : ClientCommand
{
    private readonly Argument<string?> _viewer =
        ViewerInput.Argument("Whose network. By default the only member's, or else everyone's.");
    private readonly Option<int?> _hours = CommandOptions.Number("--hours", "The window (24).");
    private readonly Option<int?> _limit = CommandOptions.Limit("How many links (10).");
    private readonly Option<Scope?> _scope = CommandOptions.Choice<Scope>("--scope", "Whose shares count (network).");
    private readonly Option<LinkOrder?> _order = CommandOptions.Choice<LinkOrder>("--order", "The order (best).");
    private readonly Option<Weighting?> _weighting =
        CommandOptions.Choice<Weighting>("--weighting", "What a second-degree share is worth (flat).");
    private readonly Option<int?> _minShares = CommandOptions.Number("--min-shares", "The least number of sharers.");
    private readonly Option<string?> _domain = CommandOptions.Text("--domain", "Only this site and its subdomains.");
    private readonly Option<string?> _search =
        CommandOptions.Text("--search", "Words that must be in the title, description or URL.");
    private readonly Option<string?> _language =
        CommandOptions.Text("--language", "Only shares in this language, such as en.");
    private readonly Option<bool> _noReposts = CommandOptions.Switch("--no-reposts", "Leave reposts out.");

    public TopCommand(Terminal terminal)
        : base("top", "Show the links that a network is sharing.", terminal)
    {
        AddInputs(
            _viewer, _hours, _limit, _scope, _order, _weighting, _minShares, _domain, _search, _language, _noReposts);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new ListTopLinksRequest
        {
            Viewer = input.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation, NoteEveryone),
            WindowHours = input.GetValue(_hours) ?? 0,
            PageSize = input.GetValue(_limit) ?? 10,
            Scope = input.GetValue(_scope) ?? default,
            Order = input.GetValue(_order) ?? LinkOrder.Best,
            Weighting = input.GetValue(_weighting) ?? default,
            MinShares = input.GetValue(_minShares) ?? 0,
            Domain = input.GetValue(_domain) ?? "",
            Query = input.GetValue(_search) ?? "",
            Language = input.GetValue(_language) ?? "",
            ExcludeReposts = input.GetValue(_noReposts),
        };
        var page = await api.Links.ListTopLinksAsync(request, cancellationToken: cancellation);
        PrintReply(page, () =>
        {
            if (page.Notice.Length > 0)
            {
                Terminal.Progress(page.Notice);
            }

            if (page.Links.Count == 0)
            {
                Terminal.Line(
                    "No links. Try more --hours or fewer filters; `weir status` shows whether posts are arriving.");
            }

            LinkList.Print(Terminal, page.Links);
        });
    }
}
