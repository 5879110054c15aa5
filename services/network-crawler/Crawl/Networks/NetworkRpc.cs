using Grpc.Core;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Graph.Limits;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>Serves the calls that describe, list, explain and refresh a member's network.</summary>
internal sealed class NetworkRpc(
    CrawlerDb db,
    ActorResolver actors,
    ProfileStore profiles,
    NetworkSources sources,
    NetworkReader networks,
    NetworkSummary summary,
    CrawlQueue crawls,
    MemberLimits limits,
    TimeProvider clock)
    : NetworkService.NetworkServiceBase
{
    private const int MaxMinSources = 100_000;

    /// <summary>The first degree is listed before any count of sources.</summary>
    private const int FirstDegreeRank = int.MaxValue;

    public override async Task<Network> GetNetwork(GetNetworkRequest request, ServerCallContext context)
    {
        var member = await actors.MemberAsync(request.Viewer, "viewer", context.CancellationToken);
        var minSources = Fields.Between(request.MinSources, 0, MaxMinSources, "min_sources");
        return await summary.OfAsync(member, minSources == 0 ? null : minSources, context.CancellationToken);
    }

    public override async Task<ListNetworkAccountsResponse> ListNetworkAccounts(
        ListNetworkAccountsRequest request, ServerCallContext context)
    {
        var member = await actors.MemberAsync(request.Viewer, "viewer", context.CancellationToken);
        var size = Paging.Size(request.PageSize);
        var degree = Fields.Known(request.Degree, "degree");
        var query = $"network {member.Id} {degree} {request.MinSources}";
        var after = Paging.ReadToken<Cursor>(request.PageToken, query) ?? new Cursor(long.MaxValue, default);

        var rows = await ListAsync(member.Id, degree, request.MinSources, after, size + 1, context.CancellationToken);
        var page = rows.Take(size).ToList();
        var pageProfiles = await profiles.GetAsync(page.ConvertAll(row => row.Did), context.CancellationToken);
        return new ListNetworkAccountsResponse
        {
            Accounts =
            {
                page.Zip(pageProfiles, (row, profile) => row.Rank == FirstDegreeRank
                    ? new NetworkAccount { Profile = profile, Degree = Degree.First }
                    : new NetworkAccount { Profile = profile, Degree = Degree.Second, SourceCount = row.Rank }),
            },
            NextPageToken = rows.Count > size ? Paging.WriteToken(query, new Cursor(page[^1].Rank, page[^1].Id)) : "",
        };
    }

    public override async Task<ExplainAccountResponse> ExplainAccount(
        ExplainAccountRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var member = await actors.MemberAsync(request.Viewer, "viewer", cancellation);
        var did = await actors.DidAsync(request.Actor, "actor", cancellation);
        var id = AccountId.Of(did);
        var size = Paging.Size(request.PageSize);
        var query = $"why {member.Id} {did}";
        var after = Paging.ReadToken<AccountId>(request.PageToken, query) ?? new AccountId(long.MinValue);
        if (await db.Edges.AnyAsync(
            edge => edge.FromId == member.Id && edge.Kind == RelationshipKind.Blocked && edge.ToId == id, cancellation))
        {
            throw RpcErrors.NotFound($"{did} is blocked, so it is not in the network.");
        }

        var all = await sources.Lists(member.Id)
            .Where(list => list.Followed.Contains(id.Value))
            .Select(list => list.Did)
            .ToListAsync(cancellation);
        var rest = all.Where(source => AccountId.Of(source).CompareTo(after) > 0).OrderBy(AccountId.Of).ToList();
        var found = await profiles.GetAsync([did, .. rest.Take(size)], cancellation);
        var degree = await DegreeOfAsync(member.Id, id, cancellation);
        return new ExplainAccountResponse
        {
            Account = new NetworkAccount { Profile = found[0], Degree = degree, SourceCount = all.Count },
            Sources = { found.Skip(1) },
            NextPageToken = rest.Count > size ? Paging.WriteToken(query, AccountId.Of(rest[size - 1])) : "",
        };
    }

    public override async Task<Network> RefreshNetwork(RefreshNetworkRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var member = await actors.MemberAsync(request.Viewer, "viewer", cancellation);
        var degree = Fields.Known(request.Degree, "degree");
        await db.InTransactionAsync(
            async transaction =>
            {
                if (CallingMember.Of(context) is { } caller)
                {
                    await limits.ChargeRefreshAsync(transaction, AccountId.Of(caller), cancellation);
                }

                var now = clock.GetUtcNow();
                await db.ExecuteAsync(
                    $"""
                    UPDATE members
                    SET is_crawling = true, is_stale = true, is_dormant = false, read_at = {now}, blocks_due_at = {now}
                    WHERE id = {member.Id}
                    """,
                    cancellation);
                if (degree != Degree.Second)
                {
                    await crawls.EnqueueAsync(
                        transaction, [member.Did], CrawlPriority.Member, isAwaited: true, cancellation);
                }

                // The second degree is made from the lists of the first.
                if (degree != Degree.First)
                {
                    var follows = await sources.FirstDegree(member.Id)
                        .Select(edge => edge.ToName)
                        .ToListAsync(cancellation);
                    await crawls.EnqueueAsync(
                        transaction, follows, CrawlPriority.FirstRead, isAwaited: true, cancellation);
                }
            },
            cancellation);

        member.IsCrawling = true;
        return await summary.OfAsync(member, minSources: null, cancellation);
    }

    /// <summary>Returns the next accounts, by falling rank and then by falling id.</summary>
    private async Task<List<Row>> ListAsync(
        AccountId member, Degree degree, int minSources, Cursor after, int count, CancellationToken cancellation)
    {
        var rows = await db.QueryAsync<Row>(
            $"""
            SELECT to_id AS id, to_name AS did, {FirstDegreeRank} AS rank FROM edges
            WHERE from_id = {member} AND kind = {RelationshipKind.Follows} AND {degree != Degree.Second}
                AND ({FirstDegreeRank}, to_id) < ({after.Rank}, {after.Id})
            ORDER BY to_id DESC LIMIT {count}
            """,
            cancellation);
        if (degree == Degree.First || rows.Count == count)
        {
            return rows;
        }

        // A block counts at once, and the network may not have been derived since.
        var excluded = (await sources.ExcludedByAsync(member, cancellation)).ToHashSet();
        var next = (await networks.ReadAsync(member, cancellation)).Accounts
            .Where(account => account.SourceCount >= minSources && !excluded.Contains(account.Id.Value))
            .Select(account => (Rank: (long)account.SourceCount, account.Id))
            .Where(account => account.CompareTo((after.Rank, after.Id)) < 0)
            .OrderDescending()
            .Take(count - rows.Count)
            .Select(account => new { account.Id, Rank = (int)account.Rank });
        rows.AddRange(await db.QueryAsync<Row>(
            SqlText.PreferIndexes(
                $"""
                SELECT id, did, rank FROM {BulkRows.Of(next)} AS listed JOIN accounts USING (id)
                ORDER BY rank DESC, id DESC
                """),
            cancellation));
        return rows;
    }

    private async Task<Degree> DegreeOfAsync(AccountId member, AccountId account, CancellationToken cancellation)
    {
        if (await sources.FirstDegree(member).AnyAsync(edge => edge.ToId == account, cancellation))
        {
            return Degree.First;
        }

        var network = await networks.ReadAsync(member, cancellation);
        return network.SecondDegree.SecondDegree.Contains(account.Value) ? Degree.Second : Degree.Unspecified;
    }

    private readonly record struct Cursor(long Rank, AccountId Id);

    private sealed record Row(AccountId Id, string Did, int Rank);
}
