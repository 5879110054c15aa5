using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

internal sealed class ReplayCommand : ClientCommand
{
    private readonly Option<string> _queue = new("--queue") { Description = "Only those that failed in this queue.", HelpName = "NAME" };

    public ReplayCommand(Terminal terminal)
        : base("replay", "Send failed messages back to their queues.", terminal) => Accept(_queue);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new ReplayFailedMessagesRequest { Queue = line.GetValue(_queue) ?? "" };
        var reply = await api.Operations.ReplayFailedMessagesAsync(request, cancellationToken: cancellation);
        var rest = reply.RemainingMessages > 0 ? $" Run it again for the other {Words.Number(reply.RemainingMessages)}." : "";
        Show(reply, () => Terminal.Line($"Replayed {Words.Count(reply.ReplayedMessages, "message")}.{rest}"));
    }
}
