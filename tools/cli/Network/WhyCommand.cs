using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

internal sealed class WhyCommand : ClientCommand
{
    private readonly Argument<string> _actor = new("ACCOUNT") { Description = "The handle or DID to explain." };
    private readonly Option<string?> _viewer = Viewer.Option();
    private readonly Option<int?> _limit = Flags.Number("--limit", "How many sources to name (20).", 1, 100);

    public WhyCommand(Terminal terminal)
        : base("why", "Say why an account is in a network.", terminal) => Accept(_actor, _viewer, _limit);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new ExplainAccountRequest
        {
            Actor = line.GetRequiredValue(_actor),
            Viewer = line.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            PageSize = line.GetValue(_limit) ?? 0,
        };
        var reply = await api.Network.ExplainAccountAsync(request, cancellationToken: cancellation);
        Show(reply, () =>
        {
            var degree = reply.Account.Degree;
            var place = degree == Degree.Unspecified ? "outside the network" : $"in the {Words.Of(degree)} degree";
            Terminal.Line($"{Words.Account(reply.Account.Profile)} is {place}, followed by {reply.Account.SourceCount} of your follows.");
            foreach (var source in reply.Sources)
            {
                Terminal.Line($"  {Words.Account(source)}");
            }
        });
    }
}
