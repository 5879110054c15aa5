using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.NetworkCrawler.Accounts;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Members;

internal sealed class MemberRpc(CrawlerDb db, ActorResolver actors, Membership membership) : MemberService.MemberServiceBase
{
    private const string AllMembers = "members";

    public override async Task<V1.Member> AddMember(AddMemberRequest request, ServerCallContext context)
    {
        var profile = await actors.FetchAsync(Fields.HandleOrDid(request.Actor, "actor"), context.CancellationToken);
        await membership.AddAsync(profile.Did, context.CancellationToken);
        var id = NameId.Of(profile.Did);
        return (await DescribeAsync(db.Members.Where(member => member.Id == id), context.CancellationToken)).Single();
    }

    public override async Task<Empty> RemoveMember(RemoveMemberRequest request, ServerCallContext context)
    {
        var member = await actors.MemberAsync(request.Actor, "actor", context.CancellationToken);
        await membership.RemoveAsync(member.Did, context.CancellationToken);
        return new Empty();
    }

    public override async Task<ListMembersResponse> ListMembers(ListMembersRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var after = Paging.Place(request.PageToken, AllMembers, 1)?[0] ?? long.MinValue;
        var members = await DescribeAsync(
            db.Members.Where(member => member.Id > after).OrderBy(member => member.Id).Take(size + 1), context.CancellationToken);
        return new ListMembersResponse
        {
            Members = { members.Take(size) },
            NextPageToken = members.Count > size ? Paging.Token(AllMembers, NameId.Of(members[size - 1].Did)) : "",
            TotalSize = await db.Members.CountAsync(context.CancellationToken),
        };
    }

    private Task<List<V1.Member>> DescribeAsync(IQueryable<Member> members, CancellationToken cancellation) =>
        (from member in members
         join account in db.Accounts on member.Id equals account.Id
         orderby member.Id
         select new V1.Member
         {
             Did = member.Did,
             Handle = account.Handle ?? "",
             DisplayName = account.DisplayName ?? "",
             AvatarUrl = account.AvatarUrl ?? "",
             CreatedAt = member.CreatedAt.ToTimestamp(),
         }).ToListAsync(cancellation);
}
