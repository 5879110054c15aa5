using Grpc.Core;
using Weir.Internal.V1;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>Answers other services' questions about accounts, members and networks.</summary>
internal sealed class DirectoryRpc(CrawlerDb db, ActorResolver actors, ProfileStore profiles, NetworkReader networks)
    : DirectoryService.DirectoryServiceBase
{
    private const int DidsPerMessage = 10_000;

    public override async Task<Profile> ResolveActor(ResolveActorRequest request, ServerCallContext context)
    {
        var did = await actors.DidAsync(request.Actor, "actor", context.CancellationToken);
        var found = await profiles.GetAsync([did], context.CancellationToken);
        return found[0];
    }

    public override async Task<GetProfilesResponse> GetProfiles(
        GetProfilesRequest request, ServerCallContext context) =>
        new() { Profiles = { await profiles.GetAsync(request.Dids, context.CancellationToken) } };

    public override async Task<Membership> GetMembership(GetMembershipRequest request, ServerCallContext context)
    {
        var member = await db.Members.FindAsync([AccountId.Of(request.Did)], context.CancellationToken);
        if (member is null)
        {
            return new Membership { State = NetworkState.Unspecified };
        }

        return new Membership { State = member.IsCrawling ? NetworkState.Crawling : NetworkState.Ready };
    }

    public override async Task ListNetworkDids(
        ListNetworkDidsRequest request,
        IServerStreamWriter<ListNetworkDidsResponse> responseStream,
        ServerCallContext context)
    {
        AccountId[] members;
        if (request.Viewer == "")
        {
            members = await db.Members.Where(member => !member.IsDormant)
                .Select(member => member.Id)
                .ToArrayAsync(context.CancellationToken);
        }
        else
        {
            var member = await actors.MemberAsync(request.Viewer, "viewer", context.CancellationToken);
            members = [member.Id];
        }

        var secondDegree = await SecondDegreesAsync(
            request.Degree == Degree.First ? [] : members, context.CancellationToken);

        // The first degree comes first, and then the second degree by its number of sources.
        var dids = await db.QueryAsync<string>(
            $"""
            SELECT did FROM (
                SELECT to_name AS did, {int.MaxValue} AS sources FROM edges
                WHERE from_id = ANY({members}) AND kind = {RelationshipKind.Follows}
                    AND {request.Degree != Degree.Second}
                UNION ALL
                SELECT did, source_count FROM {secondDegree} AS second JOIN accounts USING (id)) network
            GROUP BY did ORDER BY max(sources) DESC
            """,
            context.CancellationToken);

        foreach (var chunk in dids.Chunk(DidsPerMessage))
        {
            var message = new ListNetworkDidsResponse { Dids = { chunk } };
            await responseStream.WriteAsync(message, context.CancellationToken);
        }
    }

    public override async Task<CrawlerStatus> GetCrawlerStatus(
        GetCrawlerStatusRequest request, ServerCallContext context) =>
        await CrawlQueue.StatusAsync(db, context.CancellationToken);

    /// <summary>Returns each account of these members' second degrees, with its highest source count.</summary>
    private async Task<BulkRows> SecondDegreesAsync(AccountId[] members, CancellationToken cancellation)
    {
        Dictionary<AccountId, int> counts = [];
        foreach (var member in members)
        {
            foreach (var (id, sourceCount) in (await networks.ReadAsync(member, cancellation)).Accounts)
            {
                counts[id] = Math.Max(sourceCount, counts.GetValueOrDefault(id));
            }
        }

        return BulkRows.Of(counts.Select(account => new { Id = account.Key, SourceCount = account.Value }));
    }
}
