using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

internal sealed class ErrorsCommand : ClientCommand
{
    private readonly Option<string> _queue = new("--queue") { Description = "Only those that failed in this queue.", HelpName = "NAME" };
    private readonly Option<int?> _limit = Flags.Number("--limit", "How many to show (20).", 1, 100);

    public ErrorsCommand(Terminal terminal)
        : base("errors", "List the messages that failed. With --json, their bodies too.", terminal) => Accept(_queue, _limit);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new ListFailedMessagesRequest { Queue = line.GetValue(_queue) ?? "", Limit = line.GetValue(_limit) ?? 0 };
        var reply = await api.Operations.ListFailedMessagesAsync(request, cancellationToken: cancellation);
        Show(reply, () =>
        {
            if (reply.TotalSize == 0)
            {
                Terminal.Line("The error queues are empty.");
                return;
            }

            Terminal.Table(
                ["Queue", "Failed", "Error"],
                reply.FailedMessages.Select(message => (string[])[message.Queue, Words.Ago(message.FailedAt), message.Error]));
            Terminal.Line($"{Words.Count(reply.TotalSize, "message")} in all. Once the cause is cured, run: weir errors replay");
        });
    }
}
