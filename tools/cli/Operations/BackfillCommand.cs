using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

internal sealed class BackfillCommand : ClientCommand
{
    private readonly Argument<string[]> _actors = new("ACCOUNT") { Description = "Handles or DIDs. Without any, a whole network." };
    private readonly Option<string?> _viewer = Viewer.Option("Whose network (every member's).");
    private readonly Option<Degree?> _degree = Flags.Degree("Which part of the network (both).");
    private readonly Option<int?> _hours = Flags.Number("--hours", "How far back (24).", 1, 1_000_000);

    public BackfillCommand(Terminal terminal)
        : base("backfill", "Queue the reading of accounts' recent posts.", terminal) => Accept(_actors, _viewer, _degree, _hours);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new StartBackfillRequest
        {
            Actors = { line.GetValue(_actors) ?? [] },
            Viewer = line.GetValue(_viewer) ?? "",
            Degree = line.GetValue(_degree) ?? default,
            Hours = line.GetValue(_hours) ?? 0,
        };
        var reply = await api.Operations.StartBackfillAsync(request, cancellationToken: cancellation);
        Show(reply, () => Terminal.Line($"Queued {Words.Count(reply.QueuedAccounts, "account")}. `weir status` shows the queue."));
    }
}
