using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

/// <summary><c>weir errors replay</c> sends failed messages back to their queues.</summary>
internal sealed class ReplayCommand : ClientCommand
{
    private readonly Option<string?> _queue =
        CommandOptions.Text("--queue", "Only those that failed in this queue.", "NAME");

    public ReplayCommand(Terminal terminal)
        : base("replay", "Send failed messages back to their queues.", terminal)
    {
        AddInputs(_queue);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new ReplayFailedMessagesRequest { Queue = input.GetValue(_queue) ?? "" };
        var reply = await api.Operations.ReplayFailedMessagesAsync(request, cancellationToken: cancellation);
        var text = $"Replayed {Format.Count(reply.ReplayedMessages, "message")}.";
        if (reply.RemainingMessages > 0)
        {
            text += $" Run it again for the other {Format.Number(reply.RemainingMessages)}.";
        }

        PrintReply(reply, text);
    }
}
