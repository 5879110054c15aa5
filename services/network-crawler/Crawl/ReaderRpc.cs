using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>Serves what a member's sources, searches and undoing need from the crawl.</summary>
internal sealed class ReaderRpc(CrawlerDb db, FilterTiers filter, EdgeWriter edges, TimeProvider clock)
    : ReaderService.ReaderServiceBase
{
    private const int MaxFoundAccounts = 5000;

    public override async Task<Empty> WatchAccounts(WatchAccountsRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        await db.InTransactionAsync(
            async transaction =>
            {
                await transaction.LockAsync($"watched accounts of {request.List}", cancellation);
                var changed = await db.QueryAsync<string>(
                    $"""
                    WITH wanted AS (SELECT * FROM {AccountRows.Of(request.Dids)} AS asked),
                    removed AS (
                        DELETE FROM listed_accounts
                        WHERE list_id = {request.List} AND account_id NOT IN (SELECT id FROM wanted) RETURNING did),
                    added AS (
                        INSERT INTO listed_accounts (list_id, account_id, did)
                        SELECT {request.List}, id, did FROM wanted ON CONFLICT DO NOTHING RETURNING did)
                    SELECT did FROM removed UNION ALL SELECT did FROM added
                    """,
                    cancellation);
                filter.QueueUpdate(transaction, changed);
            },
            cancellation);
        return new Empty();
    }

    public override async Task<FindAccountsResponse> FindAccounts(
        FindAccountsRequest request, ServerCallContext context)
    {
        var ids = await db.QueryAsync<long>(
            $"""
            SELECT id FROM accounts
            WHERE strpos(lower(concat_ws(' ', handle, display_name) COLLATE "und-x-icu"), {request.Text}) > 0
            LIMIT {MaxFoundAccounts}
            """,
            context.CancellationToken);
        return new FindAccountsResponse { Accounts = { ids } };
    }

    public override async Task<Empty> RestoreFollow(RestoreFollowRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var follow = new EdgeKey(RelationshipKind.Follows, request.Member, request.Account);
        await db.WithAccountsLockedAsync(
            [follow.FromId],
            async locked =>
            {
                // With Bluesky as its origin, the follow goes again when the member unfollows there.
                var list = await db.FollowLists.FindAsync([follow.FromId], cancellation);
                var isOnBluesky = list?.Followed.Contains(AccountId.Of(request.Account).Value) == true;
                if (isOnBluesky || request.WasFollowing)
                {
                    var origin = isOnBluesky ? EdgeOrigins.Bluesky : EdgeOrigins.Api;
                    await edges.WriteAsync(locked, [new EdgeWrite(follow, clock.GetUtcNow())], origin, cancellation);
                }
            },
            cancellation);
        return new Empty();
    }
}
