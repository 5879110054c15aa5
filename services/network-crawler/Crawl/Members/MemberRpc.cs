using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>Serves the calls that add, remove and list members.</summary>
internal sealed class MemberRpc(CrawlerDb db, ActorResolver actors, MemberWriter writer)
    : MemberService.MemberServiceBase
{
    private const string AllMembers = "members";

    public override async Task<V1.Member> AddMember(AddMemberRequest request, ServerCallContext context)
    {
        var actor = Fields.HandleOrDid(request.Actor, "actor");
        var profile = await actors.FetchAsync(actor, context.CancellationToken);
        await writer.AddAsync(profile.Did, context.CancellationToken);
        var id = AccountId.Of(profile.Did);
        var added = await DescribeAsync(db.Members.Where(member => member.Id == id), context.CancellationToken);
        return added.Single();
    }

    public override async Task<Empty> RemoveMember(RemoveMemberRequest request, ServerCallContext context)
    {
        var member = await actors.MemberAsync(request.Actor, "actor", context.CancellationToken);
        await writer.RemoveAsync(member.Did, context.CancellationToken);
        return new Empty();
    }

    public override async Task<ListMembersResponse> ListMembers(ListMembersRequest request, ServerCallContext context)
    {
        var size = Paging.Size(request.PageSize);
        var after = Paging.ReadToken<AccountId>(request.PageToken, AllMembers) ?? new AccountId(long.MinValue);
        var page = db.Members.Where(member => member.Id.CompareTo(after) > 0).OrderBy(member => member.Id);
        var members = await DescribeAsync(page.Take(size + 1), context.CancellationToken);
        return new ListMembersResponse
        {
            Members = { members.Take(size) },
            NextPageToken = members.Count > size
                ? Paging.WriteToken(AllMembers, AccountId.Of(members[size - 1].Did))
                : "",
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
