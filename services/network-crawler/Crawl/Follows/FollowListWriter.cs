using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>Changes crawled follow lists, and carries the changes in a member's list over to their edges.</summary>
internal sealed class FollowListWriter(CrawlerDb db, EdgeWriter edges, TimeProvider clock)
{
    /// <summary>The lists of accounts that are neither members nor followed by one.</summary>
    public IQueryable<FollowList> UntrackedLists =>
        db.FollowLists.Where(list => !Tracked.Any(id => id == list.AccountId));

    private IQueryable<AccountId> Tracked => db.Database.SqlQuery<AccountId>(
        $"""
        SELECT id AS "Value" FROM members
        UNION ALL
        SELECT e.to_id FROM members m JOIN edges e ON e.from_id = m.id AND e.kind = {(int)RelationshipKind.Follows}
        """);

    public async Task ReplaceAsync(
        LockedAccounts locked, FollowList list, HashSet<AccountId> followed, CancellationToken cancellation)
    {
        var before = list.Followed.ToIds<AccountId>();
        var added = followed.Except(before).ToArray();
        var removed = before.Where(id => !followed.Contains(id)).ToArray();
        if (added.Length == 0 && removed.Length == 0)
        {
            return;
        }

        list.Followed = [.. followed.ToFields().Order()];
        if (NeedsNewEmbedding(list, added.Length + removed.Length))
        {
            // The flag may have been set since the list was read, so it is written even if it seems unchanged.
            list.IsEmbedded = false;
            db.Entry(list).Property(stored => stored.IsEmbedded).IsModified = true;
        }

        ListChange.Record(locked.Transaction, list.AccountId, added, removed);
        if (await db.Members.AnyAsync(member => member.Id == list.AccountId, cancellation))
        {
            await SyncEdgesAsync(locked, list.Did, added, removed, isInitial: list.ReadAt is null, cancellation);
        }
    }

    /// <summary>
    /// Carries a change in a member's list over to their edges. Only the change is carried, so a follow that a block
    /// or the API took away does not come back with the next crawl.
    /// </summary>
    public async Task SyncEdgesAsync(
        LockedAccounts locked,
        string member,
        AccountId[] added,
        AccountId[] removed,
        bool isInitial,
        CancellationToken cancellation)
    {
        var id = AccountId.Of(member);
        var now = clock.GetUtcNow();
        var gained = await db.QueryAsync<string>(
            $"SELECT did FROM accounts WHERE id = ANY({added}) AND id <> {id}", cancellation);
        var lost = await db.QueryAsync<string>(
            $"""
            SELECT to_name FROM edges
            WHERE from_id = {id} AND kind = {RelationshipKind.Follows} AND to_id = ANY({removed})
            """,
            cancellation);
        var writes = gained.ConvertAll(did => new EdgeWrite(Follow(did), now) { IsInitial = isInitial });
        await edges.WriteAsync(locked, writes, EdgeOrigins.Bluesky, cancellation);
        await edges.DeleteAsync(locked, lost.ConvertAll(Follow), EdgeOrigins.Bluesky, now, cancellation);

        EdgeKey Follow(string did) => new(RelationshipKind.Follows, member, did);
    }

    /// <summary>Deletes the lists and jobs that no member needs, and returns the accounts on those lists.</summary>
    public async Task<AccountId[]> DropUntrackedAsync(Transaction transaction, CancellationToken cancellation)
    {
        var listed = await UntrackedLists.SelectMany(list => list.Followed).Distinct().ToListAsync(cancellation);
        await UntrackedLists.ExecuteDeleteAsync(cancellation);
        await db.CrawlJobs.Where(job => !Tracked.Any(id => id == job.AccountId)).ExecuteDeleteAsync(cancellation);
        await db.CrawlPages.Where(page => !db.CrawlJobs.Any(job => job.AccountId == page.AccountId))
            .ExecuteDeleteAsync(cancellation);
        await db.GraphRecords
            .Where(record => record.Kind == GraphRecordKind.Follow && !Tracked.Any(id => id == record.AccountId))
            .ExecuteDeleteAsync(cancellation);
        return listed.ToIds<AccountId>();
    }

    /// <summary>One follow hardly moves a long list's embedding, so it is made anew at each fiftieth part.</summary>
    private static bool NeedsNewEmbedding(FollowList list, int changes) =>
        list.Followed.Length % (1 + (list.Followed.Length / 50)) < changes;
}
