using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Members;

/// <summary><c>weir remove</c> removes a member, and the data that only they needed.</summary>
internal sealed class RemoveCommand : ClientCommand
{
    private readonly Argument<string> _actor = new("HANDLE") { Description = "A handle, a DID or a profile's URL." };
    private readonly Option<bool> _yes = CommandOptions.Switch("--yes", "Do not ask first.");

    public RemoveCommand(Terminal terminal)
        : base("remove", "Remove a member, with all that only they needed.", terminal)
    {
        AddInputs(_actor, _yes);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new RemoveMemberRequest { Actor = input.GetRequiredValue(_actor) };
        var question = $"Remove {request.Actor.Trim()}, with their saved links, mutes and alerts? It cannot be undone.";
        if (!input.GetValue(_yes) && !await Terminal.ConfirmAsync(question, cancellation))
        {
            throw new CommandException("Nobody was removed.");
        }

        var reply = await api.Members.RemoveMemberAsync(request, cancellationToken: cancellation);
        PrintReply(reply, $"Removed {request.Actor.Trim()}.");
    }
}
