using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Crawl.Records;
using Weir.NetworkCrawler.Graph.Erasure;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>Adds members and starts their crawl, and removes members with all that only they needed.</summary>
internal sealed class MemberWriter(
    CrawlerDb db,
    CrawlQueue crawls,
    FollowListWriter lists,
    GraphEraser graph,
    FilterTiers filter,
    ViewerChangeLog changeLog,
    WorkSignal<BlockReader> blockReader,
    IOptions<JetstreamOptions> jetstream,
    TimeProvider clock)
{
    public Task AddAsync(string did, CancellationToken cancellation) =>
        db.WithAccountsLockedAsync([AccountId.Of(did)], locked => AddAsync(locked, did, cancellation), cancellation);

    public Task RemoveAsync(string did, CancellationToken cancellation) =>
        db.InTransactionAsync(transaction => RemoveAsync(transaction, did, cancellation), cancellation);

    private async Task AddAsync(LockedAccounts locked, string did, CancellationToken cancellation)
    {
        var id = AccountId.Of(did);
        if (await db.Members.AnyAsync(member => member.Id == id, cancellation))
        {
            return;
        }

        var transaction = locked.Transaction;
        db.Members.Add(new Member { Id = id, Did = did, CreatedAt = clock.GetUtcNow(), IsCrawling = true });
        NetworkChange.Record(transaction, [id]);
        filter.QueueUpdate(transaction, [did]);
        transaction.SignalAfterCommit(blockReader);

        // Another member may follow this one, and then the list is here already.
        if (await db.FollowLists.FindAsync([id], cancellation) is { ReadAt: not null } list)
        {
            var followed = list.Followed.ToIds<AccountId>();
            await lists.SyncEdgesAsync(locked, did, followed, removed: [], isInitial: true, cancellation);
        }
        else
        {
            await crawls.EnqueueAsync(transaction, [did], CrawlPriority.Member, isAwaited: true, cancellation);
        }
    }

    private async Task RemoveAsync(Transaction transaction, string did, CancellationToken cancellation)
    {
        var id = AccountId.Of(did);
        var now = clock.GetUtcNow();
        await transaction.LockAsync(NetworkDeriver.LockName, cancellation);
        var locked = await db.LockAccountsAsync(transaction, [id], cancellation);
        var secondDegree = await db.QueryAsync<string>(
            $"""
            DELETE FROM network_entries n USING accounts a WHERE n.member_id = {id} AND a.id = n.account_id
            RETURNING a.did
            """,
            cancellation);
        await db.Members.Where(member => member.Id == id).ExecuteDeleteAsync(cancellation);
        var ownEdges = await graph.EraseOwnAsync(locked, id, cancellation);
        await db.GraphRecords.Where(record => record.AccountId == id && record.Kind != GraphRecordKind.Follow)
            .ExecuteDeleteAsync(cancellation);

        var firstDegree = ownEdges.Where(edge => edge.Kind == V1.RelationshipKind.Follows).Select(edge => edge.To);
        string[] network = [did, .. firstDegree, .. secondDegree];
        filter.QueueUpdate(transaction, network);
        await ForgetUnneededAsync(transaction, network, now, cancellation);
        transaction.Publish(new MemberRemoved(did, now));
        transaction.AfterCommit(() => changeLog.AppendAsync(GraphPart.Network, [id]));
    }

    private async Task ForgetUnneededAsync(
        Transaction transaction, string[] network, DateTimeOffset now, CancellationToken cancellation)
    {
        var tiers = await filter.OfAsync(network, cancellation);
        var unneeded = tiers.Where(entry => entry.Tier == FilterTier.None).Select(entry => entry.Did).ToList();
        var unlisted = await lists.DropUntrackedAsync(transaction, cancellation);
        AccountId[] candidates = [.. unlisted, .. unneeded.Select(AccountId.Of)];
        await db.ExecuteAsync(
            $"DELETE FROM accounts WHERE id IN (SELECT unnest({candidates})) AND {CrawlExpiry.IsUnneededAccount}",
            cancellation);
        if (jetstream.Value.Everyone)
        {
            return;
        }

        foreach (var account in unneeded)
        {
            transaction.Publish(new AccountReleased(account, now));
        }
    }
}
