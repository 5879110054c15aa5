using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Members;

/// <summary><c>weir add</c> adds a member, and prints their token and sign-in link.</summary>
internal sealed class AddCommand : ClientCommand
{
    private readonly Argument<string> _actor = new("HANDLE") { Description = "A handle, a DID or a profile's URL." };

    public AddCommand(Terminal terminal)
        : base("add", "Add a member, and start crawling their network.", terminal)
    {
        AddInputs(_actor);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var request = new AddMemberRequest { Actor = input.GetRequiredValue(_actor) };
        var member = await api.Members.AddMemberAsync(request, cancellationToken: cancellation);
        PrintReply(member, () =>
        {
            Terminal.Line($"Added {Format.Account(member.Handle, member.Did)}. The token is shown only this once.");
            Terminal.Fields(("DID", member.Did), ("Token", member.Token), ("Sign in", member.SignInUrl));
        });
    }
}
