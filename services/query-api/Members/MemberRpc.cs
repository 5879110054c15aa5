using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Web;
using Weir.V1;

namespace Weir.QueryApi.Members;

internal sealed class MemberRpc(Caller caller, MemberService.MemberServiceClient crawler, Tokens tokens, PublicUrls urls)
    : MemberService.MemberServiceBase
{
    public override async Task<Member> AddMember(AddMemberRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        var member = await crawler.AddMemberAsync(request, cancellationToken: context.CancellationToken);
        member.Token = await tokens.IssueAsync(member.Did, TokenKind.Api, context.CancellationToken);
        member.SignInUrl = urls.SignIn(await tokens.IssueAsync(member.Did, TokenKind.SignIn, context.CancellationToken));
        return member;
    }

    public override async Task<Empty> RemoveMember(RemoveMemberRequest request, ServerCallContext context)
    {
        request.Actor = await caller.ViewerAsync(request.Actor, context.CancellationToken, "actor");
        await crawler.RemoveMemberAsync(request, cancellationToken: context.CancellationToken);

        // The message that follows does this too, but a token must not outlive the call.
        await tokens.RevokeAsync(request.Actor, TokenKind.Unspecified, context.CancellationToken);
        return new Empty();
    }

    public override async Task<ListMembersResponse> ListMembers(ListMembersRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.ListMembersAsync(request, cancellationToken: context.CancellationToken);
    }
}
