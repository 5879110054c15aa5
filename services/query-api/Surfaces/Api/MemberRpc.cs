using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The calls that add, remove and list members. network-crawler holds them, and query-api their tokens.
/// </summary>
internal sealed class MemberRpc(
    Caller caller, MemberService.MemberServiceClient crawler, Tokens tokens, PublicUrls urls)
    : MemberService.MemberServiceBase
{
    public override async Task<Member> AddMember(AddMemberRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        var cancellation = context.CancellationToken;
        var member = await crawler.AddMemberAsync(request, caller.PassOn(cancellation));
        member.Token = await tokens.IssueAsync(member.Did, TokenKind.Api, cancellation);
        member.SignInUrl = urls.SignIn(await tokens.IssueAsync(member.Did, TokenKind.SignIn, cancellation));
        return member;
    }

    public override async Task<Empty> RemoveMember(RemoveMemberRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        request.Actor = await caller.ActForAsync(request.Actor, cancellation, "actor");
        await crawler.RemoveMemberAsync(request, caller.PassOn(cancellation));

        // The event that follows a removal revokes them too, but a token must not outlive this call.
        await tokens.RevokeAsync(request.Actor, TokenKind.Unspecified, cancellation);
        return new Empty();
    }

    public override async Task<ListMembersResponse> ListMembers(ListMembersRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.ListMembersAsync(request, caller.PassOn(context.CancellationToken));
    }
}
