using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Crawl.Records;
using Weir.NetworkCrawler.Graph.Erasure;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>Adds members and starts their crawl, and removes members with all that only they needed.</summary>
internal sealed class MemberWriter(
    CrawlerDb db,
    CrawlQueue crawls,
    FollowListWriter lists,
    GraphEraser graph,
    FilterTiers filter,
    NetworkStore networks,
    WatchList watchList,
    AccountReleaser releaser,
    WorkSignal<BlockReader> blockReader,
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
        var now = clock.GetUtcNow();
        db.Members.Add(new Member { Id = id, Did = did, CreatedAt = now, ReadAt = now, IsCrawling = true });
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
        await db.Members.Where(member => member.Id == id).ExecuteDeleteAsync(cancellation);
        var locked = await db.LockAccountsAsync(transaction, [id], cancellation);
        var secondDegree = await networks.DeleteAsync(transaction, did, cancellation);
        watchList.NoteDeparture(transaction, secondDegree, isRemoval: true);
        await db.NetworkEntries.Where(entry => entry.MemberId == id).ExecuteDeleteAsync(cancellation);
        var ownEdges = await graph.EraseOwnAsync(locked, id, cancellation);
        await db.GraphRecords.Where(record => record.AccountId == id && record.Kind != GraphRecordKind.Follow)
            .ExecuteDeleteAsync(cancellation);

        var firstDegree = ownEdges.Where(edge => edge.Kind == V1.RelationshipKind.Follows).Select(edge => edge.To);
        string[] inner = [did, .. firstDegree];
        filter.QueueUpdate(transaction, inner);
        var unlisted = await lists.DropUntrackedAsync(transaction, cancellation);
        await releaser.ReleaseAsync(transaction, inner, unlisted, cancellation);
        transaction.Publish(new MemberRemoved(did, now));
    }
}
