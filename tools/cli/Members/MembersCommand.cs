using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Members;

/// <summary><c>weir members</c> lists the members, in the order in which they joined.</summary>
internal sealed class MembersCommand : ClientCommand
{
    public MembersCommand(Terminal terminal)
        : base("members", "List the members.", terminal)
    {
        AddInputs();
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        List<Member> members = [];
        var request = new ListMembersRequest { PageSize = 100 };
        do
        {
            var page = await api.Members.ListMembersAsync(request, cancellationToken: cancellation);
            members.AddRange(page.Members);
            request.PageToken = page.NextPageToken;
        }
        while (request.PageToken != "");

        var all = new ListMembersResponse
        {
            Members = { members.OrderBy(member => member.CreatedAt) },
            TotalSize = members.Count,
        };
        PrintReply(all, () =>
        {
            if (members.Count == 0)
            {
                Terminal.Line("No members yet. Add one with `weir add HANDLE`, or make a link with `weir invite`.");
                return;
            }

            Terminal.Table(["Handle", "Name", "Joined", "DID"], all.Members.Select(RowOf));
        });
    }

    private static string[] RowOf(Member member) =>
        [member.Handle, member.DisplayName, $"{member.CreatedAt.ToDateTime():yyyy-MM-dd}", member.Did];
}
