using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Relationships;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>Changes crawled lists. Needs a transaction that holds the account's lock.</summary>
internal sealed class FollowLists(CrawlerDb db, EdgeWriter edges, TimeProvider clock)
{
    /// <summary>The accounts whose lists are wanted: members, and those that members follow.</summary>
    public IQueryable<long> Tracked => db.Members.Select(member => member.Id).Concat(
        from member in db.Members
        join edge in db.Edges on member.Id equals edge.FromId
        where edge.Kind == RelationshipKind.Follows
        select edge.ToId);

    public async Task ReplaceAsync(FollowList list, HashSet<long> followed, CancellationToken cancellation)
    {
        long[] added = [.. followed.Except(list.Followed)], removed = [.. list.Followed.Where(id => !followed.Contains(id))];
        if (added.Length + removed.Length == 0)
        {
            return;
        }

        (list.Followed, list.IsEmbedded) = ([.. followed.Order()], false);

        // The flag may have been set since the list was read, so it is written even if it seems unchanged.
        db.Entry(list).Property(stored => stored.IsEmbedded).IsModified = true;
        db.NoteNetworkChange(list.AccountId);
        if (await db.Members.AnyAsync(member => member.Id == list.AccountId, cancellation))
        {
            await SettleAsync(list.Did, added, removed, isInitial: list.ReadAt is null, cancellation);
        }
    }

    /// <summary>
    /// Carries a change in a member's list over to their edges. Only the change is carried, so a follow that a block or the API took
    /// away does not come back with the next crawl.
    /// </summary>
    public async Task SettleAsync(string member, long[] added, long[] removed, bool isInitial, CancellationToken cancellation)
    {
        var (id, now) = (NameId.Of(member), clock.GetUtcNow());
        var gained = await db.Accounts.Where(account => added.Contains(account.Id) && account.Id != id)
            .Select(a => a.Did)
            .ToListAsync(cancellation);
        var lost = await db.Edges.Where(edge => edge.FromId == id && edge.Kind == RelationshipKind.Follows && removed.Contains(edge.ToId))
            .Select(edge => edge.ToName).ToListAsync(cancellation);

        await edges.WriteAsync(
            [.. gained.Select(did => new EdgeWrite(Follow(did), now) { IsInitial = isInitial })], EdgeOrigins.Bluesky, cancellation);
        await edges.DeleteAsync([.. lost.Select(Follow)], EdgeOrigins.Bluesky, now, cancellation);

        EdgeKey Follow(string did) => new(RelationshipKind.Follows, member, did);
    }

    /// <summary>Deletes the lists and jobs that no member needs, and returns the accounts that were on them.</summary>
    public async Task<List<long>> DropUntrackedAsync(CancellationToken cancellation)
    {
        var untracked = db.FollowLists.Where(list => !Tracked.Any(id => id == list.AccountId));
        var listed = await untracked.SelectMany(list => list.Followed).Distinct().ToListAsync(cancellation);
        await untracked.ExecuteDeleteAsync(cancellation);
        await db.CrawlJobs.Where(job => !Tracked.Any(id => id == job.AccountId)).ExecuteDeleteAsync(cancellation);
        await db.CrawlPages.Where(page => !db.CrawlJobs.Any(job => job.AccountId == page.AccountId)).ExecuteDeleteAsync(cancellation);
        await db.GraphRecords.Where(record => record.Kind == GraphRecordKind.Follow && !Tracked.Any(id => id == record.AccountId))
            .ExecuteDeleteAsync(cancellation);
        return listed;
    }
}
