using Grpc.Core;
using Weir.Internal.V1;
using Weir.NetworkCrawler.Crawl;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Accounts;

internal sealed class DirectoryRpc(CrawlerDb db, ActorResolver actors, Profiles profiles) : DirectoryService.DirectoryServiceBase
{
    private const int DidsPerMessage = 10_000;

    public override async Task<Profile> ResolveActor(ResolveActorRequest request, ServerCallContext context) =>
        (await profiles.GetAsync([await actors.DidAsync(request.Actor, "actor", context.CancellationToken)], context.CancellationToken))[0];

    public override async Task<GetProfilesResponse> GetProfiles(GetProfilesRequest request, ServerCallContext context) =>
        new() { Profiles = { await profiles.GetAsync(request.Dids, context.CancellationToken) } };

    public override async Task<Membership> GetMembership(GetMembershipRequest request, ServerCallContext context) => new()
    {
        State = await db.Members.FindAsync([NameId.Of(request.Did)], context.CancellationToken) switch
        {
            null => NetworkState.Unspecified,
            { IsCrawling: true } => NetworkState.Crawling,
            _ => NetworkState.Ready,
        },
    };

    public override async Task ListNetworkDids(
        ListNetworkDidsRequest request, IServerStreamWriter<ListNetworkDidsResponse> responseStream, ServerCallContext context)
    {
        var members = request.Viewer == ""
            ? await db.Members.Select(member => member.Id).ToArrayAsync(context.CancellationToken)
            : [(await actors.MemberAsync(request.Viewer, "viewer", context.CancellationToken)).Id];
        var dids = await db.QueryAsync<string>(
            $"""
            SELECT did FROM (
                SELECT to_name AS did, {int.MaxValue} AS sources FROM edges
                WHERE from_id = ANY({members}) AND kind = {RelationshipKind.Follows} AND {request.Degree != Degree.Second}
                UNION ALL
                SELECT a.did, n.source_count FROM network_entries n JOIN accounts a ON a.id = n.account_id
                WHERE n.member_id = ANY({members}) AND {request.Degree != Degree.First}) network
            GROUP BY did ORDER BY max(sources) DESC
            """,
            context.CancellationToken);

        foreach (var chunk in dids.Chunk(DidsPerMessage))
        {
            await responseStream.WriteAsync(new ListNetworkDidsResponse { Dids = { chunk } }, context.CancellationToken);
        }
    }

    public override async Task<CrawlerStatus> GetCrawlerStatus(GetCrawlerStatusRequest request, ServerCallContext context) =>
        await CrawlQueue.StatusAsync(db, context.CancellationToken);
}
