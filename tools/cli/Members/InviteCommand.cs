using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Members;

/// <summary><c>weir invite</c> prints a link with which people join by signing in with Bluesky.</summary>
internal sealed class InviteCommand : ClientCommand
{
    private readonly Option<int?> _uses = CommandOptions.Number("--uses", "How many people can join with it (1).");
    private readonly Option<int?> _days = CommandOptions.Number("--days", "For how many days it works (7).");

    public InviteCommand(Terminal terminal)
        : base("invite", "Make a link with which people can join.", terminal)
    {
        AddInputs(_uses, _days);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new CreateInvitationRequest
        {
            Uses = input.GetValue(_uses) ?? 0,
            Days = input.GetValue(_days) ?? 0,
        };
        var invitation = await api.Members.CreateInvitationAsync(request, cancellationToken: cancellation);
        PrintReply(invitation, () =>
        {
            var who = invitation.Uses == 1 ? "One person" : $"{invitation.Uses} people";
            Terminal.Progress($"{who} can join with this link, until {invitation.ExpiresAt.ToDateTime():yyyy-MM-dd}:");
            Terminal.Line(invitation.Url);
        });
    }
}
