using Grpc.Core;
using Weir.NetworkCrawler.Accounts;
using Weir.NetworkCrawler.Crawl;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Networks;

internal sealed class NetworkRpc(
    CrawlerDb db,
    ActorResolver actors,
    Profiles profiles,
    NetworkSources sources,
    NetworkSummary summary,
    CrawlQueue crawls,
    TimeProvider clock)
    : NetworkService.NetworkServiceBase
{
    private const int MostSources = 100_000;

    public override async Task<Network> GetNetwork(GetNetworkRequest request, ServerCallContext context) => await summary.OfAsync(
        await actors.MemberAsync(request.Viewer, "viewer", context.CancellationToken),
        Fields.Between(request.MinSources, 0, MostSources, "min_sources"),
        context.CancellationToken);

    public override async Task<ListNetworkAccountsResponse> ListNetworkAccounts(
        ListNetworkAccountsRequest request, ServerCallContext context)
    {
        var member = await actors.MemberAsync(request.Viewer, "viewer", context.CancellationToken);
        var (size, degree) = (Paging.Size(request.PageSize), Fields.Known(request.Degree, "degree"));
        var query = $"network {member.Id} {degree} {request.MinSources}";
        var after = Paging.Place(request.PageToken, query, 2) ?? [long.MaxValue, 0];

        // The first degree ranks above any source count.
        var rows = await db.QueryAsync<Row>(
            $"""
            SELECT * FROM (
                SELECT to_id AS id, to_name AS did, {int.MaxValue} AS rank FROM edges
                WHERE from_id = {member.Id} AND kind = {RelationshipKind.Follows} AND {degree != Degree.Second}
                UNION ALL
                SELECT a.id, a.did, n.source_count FROM network_entries n JOIN accounts a ON a.id = n.account_id
                WHERE n.member_id = {member.Id} AND n.source_count >= {request.MinSources} AND {degree != Degree.First}) network
            WHERE (rank, id) < ({after[0]}, {after[1]})
                AND NOT EXISTS (
                    SELECT FROM edges b WHERE (b.from_id, b.kind, b.to_id) = ({member.Id}, {RelationshipKind.Blocked}, network.id))
            ORDER BY rank DESC, id DESC LIMIT {size + 1}
            """,
            context.CancellationToken);

        var page = rows.Take(size).ToList();
        var pageProfiles = await profiles.GetAsync(page.Column(row => row.Did), context.CancellationToken);
        return new ListNetworkAccountsResponse
        {
            Accounts =
            {
                page.Zip(pageProfiles, (row, profile) => row.Rank == int.MaxValue
                    ? new NetworkAccount { Profile = profile, Degree = Degree.First }
                    : new NetworkAccount { Profile = profile, Degree = Degree.Second, SourceCount = row.Rank }),
            },
            NextPageToken = rows.Count > size ? Paging.Token(query, page[^1].Rank, page[^1].Id) : "",
        };
    }

    public override async Task<ExplainAccountResponse> ExplainAccount(ExplainAccountRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var member = await actors.MemberAsync(request.Viewer, "viewer", cancellation);
        var did = await actors.DidAsync(request.Actor, "actor", cancellation);
        var (id, size, query) = (NameId.Of(did), Paging.Size(request.PageSize), $"why {member.Id} {did}");
        var after = Paging.Place(request.PageToken, query, 1)?[0] ?? long.MinValue;
        if (await db.Edges.AnyAsync(
            edge => edge.FromId == member.Id && edge.Kind == RelationshipKind.Blocked && edge.ToId == id, cancellation))
        {
            throw RpcErrors.NotFound($"{did} is blocked, so it is not in the network.");
        }

        var all = await sources.Lists(member.Id)
            .Where(list => list.Followed.Contains(id))
            .Select(list => list.Did)
            .ToListAsync(cancellation);
        var rest = all.Where(source => NameId.Of(source) > after).OrderBy(NameId.Of).ToList();
        var found = await profiles.GetAsync([did, .. rest.Take(size)], cancellation);
        var degree = await sources.FirstDegree(member.Id).AnyAsync(edge => edge.ToId == id, cancellation) ? Degree.First
            : await db.NetworkEntries.AnyAsync(entry => entry.MemberId == member.Id && entry.AccountId == id, cancellation) ? Degree.Second
            : Degree.Unspecified;
        return new ExplainAccountResponse
        {
            Account = new NetworkAccount { Profile = found[0], Degree = degree, SourceCount = all.Count },
            Sources = { found.Skip(1) },
            NextPageToken = rest.Count > size ? Paging.Token(query, NameId.Of(rest[size - 1])) : "",
        };
    }

    public override async Task<Network> RefreshNetwork(RefreshNetworkRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var member = await actors.MemberAsync(request.Viewer, "viewer", cancellation);
        var degree = Fields.Known(request.Degree, "degree");
        await db.InTransactionAsync(
            async () =>
            {
                await db.LockAsync(NetworkDeriver.LockName, cancellation);
                var firstDegree = await sources.FirstDegree(member.Id).Select(edge => edge.ToName).ToListAsync(cancellation);
                await crawls.EnqueueAsync(degree == Degree.Second ? [] : [member.Did], CrawlPriority.Member, isAwaited: true, cancellation);
                await crawls.EnqueueAsync(
                    degree == Degree.First ? [] : firstDegree, CrawlPriority.FirstRead, isAwaited: true, cancellation);
                await db.ExecuteAsync(
                    $"UPDATE members SET is_crawling = true, is_stale = true, blocks_due_at = {clock.GetUtcNow()} WHERE id = {member.Id}",
                    cancellation);
            },
            cancellation);

        member.IsCrawling = true;
        return await summary.OfAsync(member, minSources: 0, cancellation);
    }

    private sealed record Row(long Id, string Did, int Rank);
}
