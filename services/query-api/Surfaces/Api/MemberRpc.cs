using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.Joining;
using Weir.QueryApi.Members;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The calls that add, invite, export, remove and list members. network-crawler holds them, and query-api their tokens.
/// </summary>
internal sealed class MemberRpc(
    Caller caller,
    MemberService.MemberServiceClient crawler,
    Tokens tokens,
    PublicUrls urls,
    Invitations invitations,
    MemberRemoval removal,
    MemberExport export) : MemberService.MemberServiceBase
{
    private const int MaxInvitationUses = 10_000;
    private const int MaxInvitationDays = 365;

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
        await removal.RemoveAsync(await caller.ActForAsync(request.Actor, cancellation, "actor"), cancellation);
        return new Empty();
    }

    public override async Task<ListMembersResponse> ListMembers(ListMembersRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        return await crawler.ListMembersAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<Struct> ExportMember(ExportMemberRequest request, ServerCallContext context)
    {
        var member = await caller.ActForAsync(request.Actor, context.CancellationToken, "actor");
        var gathered = await export.GatherAsync(member, context.CancellationToken);
        return Struct.Parser.ParseJson(gathered.ToJsonString());
    }

    public override Task<Invitation> CreateInvitation(CreateInvitationRequest request, ServerCallContext context)
    {
        caller.RequireAdmin();
        var uses = request.Uses == 0 ? 1 : Fields.Between(request.Uses, 1, MaxInvitationUses, "uses");
        var days = request.Days == 0
            ? Invitations.DefaultDays
            : Fields.Between(request.Days, 1, MaxInvitationDays, "days");
        return invitations.CreateAsync(member: null, uses, days, context.CancellationToken);
    }
}
