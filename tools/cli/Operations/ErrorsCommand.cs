using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

/// <summary>
/// <c>weir errors</c> lists the messages in the error queues, and why each failed.
/// </summary>
internal sealed class ErrorsCommand : ClientCommand
{
    private readonly Option<string?> _queue =
        CommandOptions.Text("--queue", "Only those that failed in this queue.", "NAME");
    private readonly Option<int?> _limit = CommandOptions.Limit("How many to show (20).");

    public ErrorsCommand(Terminal terminal)
        : base("errors", "List the messages that failed. With --json, their bodies too.", terminal)
    {
        AddInputs(_queue, _limit);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new ListFailedMessagesRequest
        {
            Queue = input.GetValue(_queue) ?? "",
            Limit = input.GetValue(_limit) ?? 0,
        };
        var reply = await api.Operations.ListFailedMessagesAsync(request, cancellationToken: cancellation);
        PrintReply(reply, () =>
        {
            if (reply.TotalSize == 0)
            {
                Terminal.Line("The error queues are empty.");
                return;
            }

            var rows = reply.FailedMessages
                .Select(message => new[] { message.Queue, Format.Ago(message.FailedAt), message.Error });
            Terminal.Table(["Queue", "Failed", "Error"], rows);

            var total = Format.Count(reply.TotalSize, "message");
            Terminal.Line($"{total} in all. Once the cause is cured, run: weir errors replay");
        });
    }
}
