using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

/// <summary>
/// <c>weir backfill</c> queues the reading of recent posts, for some accounts or for whole
/// networks.
/// </summary>
internal sealed class BackfillCommand : ClientCommand
{
    private readonly Argument<string[]> _actors =
        new("ACCOUNT") { Description = "Handles or DIDs. Without any, a whole network." };
    private readonly Option<string?> _viewer = ViewerInput.Option("Whose network (every member's).");
    private readonly Option<Degree?> _degree = CommandOptions.Degree("Which part of the network (both).");
    private readonly Option<int?> _hours = CommandOptions.Number("--hours", "How far back (24).");

    public BackfillCommand(Terminal terminal)
        : base("backfill", "Queue the reading of accounts' recent posts.", terminal)
    {
        AddInputs(_actors, _viewer, _degree, _hours);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new StartBackfillRequest
        {
            Actors = { input.GetValue(_actors) ?? [] },
            Viewer = input.GetValue(_viewer) ?? "",
            Degree = input.GetValue(_degree) ?? default,
            Hours = input.GetValue(_hours) ?? 0,
        };
        var reply = await api.Operations.StartBackfillAsync(request, cancellationToken: cancellation);
        PrintReply(reply, $"Queued {Format.Count(reply.QueuedAccounts, "account")}. `weir status` shows the queue.");
    }
}
