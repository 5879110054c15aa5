using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Members;

/// <summary>
/// Removes a member. The event that follows has <see cref="MemberRemovedHandler"/> delete their data.
/// </summary>
internal sealed class MemberRemoval(Caller caller, MemberService.MemberServiceClient crawler, Tokens tokens)
{
    public async Task RemoveAsync(string member, CancellationToken cancellation)
    {
        await crawler.RemoveMemberAsync(new RemoveMemberRequest { Actor = member }, caller.PassOn(cancellation));

        // The handler revokes them too, but a token must not outlive this call.
        await tokens.RevokeAsync(member, TokenKind.Unspecified, cancellation);
    }
}
