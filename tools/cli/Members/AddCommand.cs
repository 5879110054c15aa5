using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Members;

internal sealed class AddCommand : ClientCommand
{
    private readonly Argument<string> _actor = new("HANDLE") { Description = "A handle, a DID or a profile's URL." };

    public AddCommand(Terminal terminal)
        : base("add", "Add a member, and start crawling their network.", terminal) => Accept(_actor);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var request = new AddMemberRequest { Actor = line.GetRequiredValue(_actor) };
        var member = await api.Members.AddMemberAsync(request, cancellationToken: cancellation);
        Show(member, () =>
        {
            Terminal.Line($"Added {Words.Account(member.Handle, member.Did)}. The token is shown only this once.");
            Terminal.Facts(("DID", member.Did), ("Token", member.Token), ("Sign in", member.SignInUrl));
        });
    }
}
