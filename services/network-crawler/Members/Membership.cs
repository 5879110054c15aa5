using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl;
using Weir.NetworkCrawler.Filter;
using Weir.NetworkCrawler.Networks;
using Weir.NetworkCrawler.Records;
using Weir.NetworkCrawler.Relationships;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Members;

internal sealed class JetstreamOptions
{
    /// <summary>Every account is taken in, so none is there for one member's sake.</summary>
    public bool Everyone { get; set; }
}

internal sealed class Membership(
    CrawlerDb db,
    CrawlQueue crawls,
    FollowLists lists,
    EdgeWriter edges,
    FilterTiers filter,
    ViewerChangeLog changeLog,
    WorkSignal<BlockReader> blockReader,
    IOptions<JetstreamOptions> jetstream,
    TimeProvider clock)
{
    public Task AddAsync(string did, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var id = NameId.Of(did);
            await db.LockAccountsAsync([id], cancellation);
            if (await db.Members.AnyAsync(member => member.Id == id, cancellation))
            {
                return;
            }

            db.Members.Add(new Member { Id = id, Did = did, CreatedAt = clock.GetUtcNow(), IsCrawling = true });
            db.NoteNetworkChange(id);
            filter.Reconsider([did]);
            db.RingAfterCommit(blockReader);

            // Another member may follow this one, and then the list is here already.
            if (await db.FollowLists.FindAsync([id], cancellation) is { ReadAt: not null } list)
            {
                await lists.SettleAsync(did, list.Followed, [], isInitial: true, cancellation);
            }
            else
            {
                await crawls.EnqueueAsync([did], CrawlPriority.Member, isAwaited: true, cancellation);
            }
        },
        cancellation);

    public Task RemoveAsync(string did, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var (id, now) = (NameId.Of(did), clock.GetUtcNow());
            await db.LockAsync(NetworkDeriver.LockName, cancellation);
            await db.LockAccountsAsync([id], cancellation);

            var ownEdges = await db.Edges.Where(edge => edge.FromId == id).AsNoTracking().ToListAsync(cancellation);
            var secondDegree = await db.QueryAsync<string>(
                $"DELETE FROM network_entries n USING accounts a WHERE n.member_id = {id} AND a.id = n.account_id RETURNING a.did",
                cancellation);
            await db.Members.Where(member => member.Id == id).ExecuteDeleteAsync(cancellation);
            await edges.DeleteAsync([.. ownEdges.Select(edge => edge.Key)], EdgeOrigins.All, now, cancellation);
            await db.ImplicitEdges.Where(edge => edge.FromId == id).ExecuteDeleteAsync(cancellation);
            await db.GraphRecords.Where(r => r.AccountId == id && r.Kind != GraphRecordKind.Follow).ExecuteDeleteAsync(cancellation);

            string[] network =
                [did, .. ownEdges.Where(edge => edge.Kind == V1.RelationshipKind.Follows).Select(edge => edge.ToName), .. secondDegree];
            filter.Reconsider(network);
            await ForgetUnneededAsync(network, now, cancellation);

            db.Enqueue(new MemberRemoved(did, now));
            db.AfterCommit(
                () => Task.WhenAll(changeLog.AppendAsync(GraphPart.Network, [id]), changeLog.AppendAsync(GraphPart.Weights, [id])));
        },
        cancellation);

    private async Task ForgetUnneededAsync(string[] network, DateTimeOffset now, CancellationToken cancellation)
    {
        var unneeded = (await filter.OfAsync(network, cancellation))
            .Where(entry => entry.Tier == FilterTier.None)
            .Column(entry => entry.Did);
        long[] unlisted = [.. await lists.DropUntrackedAsync(cancellation), .. unneeded.Select(NameId.Of)];
        await db.ExecuteAsync(CrawlExpiry.DeleteUnneededAccounts(unlisted), cancellation);

        foreach (var account in jetstream.Value.Everyone ? [] : unneeded)
        {
            db.Enqueue(new AccountReleased(account, now));
        }
    }
}
