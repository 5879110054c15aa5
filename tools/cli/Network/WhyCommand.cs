using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Network;

/// <summary>
/// <c>weir network why</c> prints an account's degree, and which of the member's follows follow
/// it.
/// </summary>
internal sealed class WhyCommand : ClientCommand
{
    private readonly Argument<string> _actor = new("ACCOUNT") { Description = "The handle or DID to explain." };
    private readonly Option<string?> _viewer = ViewerInput.Option();
    private readonly Option<int?> _limit = CommandOptions.Limit("How many sources to name (20).");

    public WhyCommand(Terminal terminal)
        : base("why", "Say why an account is in a network.", terminal)
    {
        AddInputs(_actor, _viewer, _limit);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new ExplainAccountRequest
        {
            Actor = input.GetRequiredValue(_actor),
            Viewer = input.GetValue(_viewer) ?? await api.DefaultViewerAsync(cancellation),
            PageSize = input.GetValue(_limit) ?? 0,
        };
        var reply = await api.Network.ExplainAccountAsync(request, cancellationToken: cancellation);
        PrintReply(reply, () =>
        {
            var account = reply.Account;
            var name = Format.Account(account.Profile);
            var position = account.Degree == Degree.Unspecified
                ? "outside the network"
                : $"in the {Format.Name(account.Degree)} degree";
            Terminal.Line($"{name} is {position}, followed by {account.SourceCount} of your follows.");
            foreach (var source in reply.Sources)
            {
                Terminal.Line($"  {Format.Account(source)}");
            }
        });
    }
}
