using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Links;

internal sealed class TopCommand : ClientCommand
{
    private readonly Argument<string?> _viewer = Viewer.Argument("Whose network. By default the only member's, or else everyone's.");
    private readonly Option<int?> _hours = Flags.Number("--hours", "The window (24).", 1, 1_000_000);
    private readonly Option<int?> _limit = Flags.Number("--limit", "How many links (10).", 1, 100);
    private readonly Option<Scope?> _scope = Flags.Choice<Scope>("--scope", "Whose shares count (network).");
    private readonly Option<LinkOrder?> _order = Flags.Choice<LinkOrder>("--order", "The order (score).");
    private readonly Option<Weighting?> _weighting = Flags.Choice<Weighting>("--weighting", "What a second-degree share is worth (flat).");
    private readonly Option<int?> _minShares = Flags.Number("--min-shares", "The least number of sharers.", 1, 1_000_000);
    private readonly Option<string> _domain = new("--domain") { Description = "Only this site and its subdomains." };
    private readonly Option<string> _search = new("--search") { Description = "Words that must be in the title, description or URL." };
    private readonly Option<string> _language = new("--language") { Description = "Only shares in this language, such as en." };
    private readonly Option<bool> _noReposts = new("--no-reposts") { Description = "Leave reposts out." };

    public TopCommand(Terminal terminal)
        : base("top", "Show the links that a network is sharing.", terminal) =>
        Accept(_viewer, _hours, _limit, _scope, _order, _weighting, _minShares, _domain, _search, _language, _noReposts);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new ListTopLinksRequest
        {
            Viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            WindowHours = line.GetValue(_hours) ?? 0,
            PageSize = line.GetValue(_limit) ?? 10,
            Scope = line.GetValue(_scope) ?? default,
            Order = line.GetValue(_order) ?? default,
            Weighting = line.GetValue(_weighting) ?? default,
            MinShares = line.GetValue(_minShares) ?? 0,
            Domain = line.GetValue(_domain) ?? "",
            Query = line.GetValue(_search) ?? "",
            Language = line.GetValue(_language) ?? "",
            ExcludeReposts = line.GetValue(_noReposts),
        };
        var page = await api.Links.ListTopLinksAsync(request, cancellationToken: cancellation);
        Show(page, () =>
        {
            if (page.Notice.Length > 0)
            {
                Terminal.Progress(page.Notice);
            }

            if (page.Links.Count == 0)
            {
                Terminal.Line("No links. Try more --hours or fewer filters; `weir status` shows whether posts are arriving.");
            }

            LinkList.Print(Terminal, page.Links);
        });
    }
}
