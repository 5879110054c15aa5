using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Members;

internal sealed class RemoveCommand : ClientCommand
{
    private readonly Argument<string> _actor = new("HANDLE") { Description = "A handle, a DID or a profile's URL." };

    public RemoveCommand(Terminal terminal)
        : base("remove", "Remove a member, with all that only they needed.", terminal) => Accept(_actor);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new RemoveMemberRequest { Actor = line.GetRequiredValue(_actor) };
        var reply = await api.Members.RemoveMemberAsync(request, cancellationToken: cancellation);
        Show(reply, () => Terminal.Line($"Removed {request.Actor.Trim()}."));
    }
}
