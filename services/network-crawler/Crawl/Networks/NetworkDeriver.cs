using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;
using Member = Weir.NetworkCrawler.Crawl.Members.Member;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>
/// Derives a stale network anew from the stored lists and writes the difference. Nothing is adjusted in place,
/// so a network that live changes keep current is always the one that a fresh crawl would give.
/// </summary>
internal sealed class NetworkDeriver(
    CrawlerDb db,
    NetworkSources sources,
    CrawlQueue crawls,
    FilterTiers filter,
    ViewerChangeLog changeLog,
    TimeProvider clock) : IWorker
{
    public const string LockName = "networks";

    private const int AccountsPerEvent = 1000;

    /// <summary>After a derivation, a network waits this many times as long as the derivation took.</summary>
    private const int PauseFactor = 3;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await db.ExecuteAsync(
            SqlText.PreferIndexes($"""
            WITH taken AS (DELETE FROM network_changes RETURNING account_ids),
            changed AS (SELECT DISTINCT unnest(account_ids) AS id FROM taken)
            UPDATE members m SET is_stale = true
            WHERE id IN (SELECT id FROM changed)
                OR EXISTS (SELECT FROM changed c JOIN edges e
                    ON (e.from_id, e.kind, e.to_id) = (m.id, {RelationshipKind.Follows}, c.id))
            """),
            cancellation);

        var now = clock.GetUtcNow();
        var due = await db.Members.Where(member => member.IsStale && member.DeriveAfter <= now)
            .Select(member => member.Id)
            .ToListAsync(cancellation);
        foreach (var id in due)
        {
            await db.InTransactionAsync(transaction => DeriveAsync(transaction, id, cancellation), cancellation);
        }

        return false;
    }

    private async Task DeriveAsync(Transaction transaction, AccountId id, CancellationToken cancellation)
    {
        using var span = Telemetry.Source.StartActivity("derive network");
        await transaction.LockAsync(LockName, cancellation);
        await transaction.PreferIndexesAsync(cancellation);
        if (await db.Members.FindAsync([id], cancellation) is not { } member)
        {
            return;
        }

        // Whether the crawl is over is decided before the lists are read. A list that arrives after that leaves
        // the network stale, and never wrongly ready.
        var started = clock.GetTimestamp();
        var isCrawlOver = !await sources.AwaitedJobs(id).AnyAsync(cancellation) && member.BlocksTried;
        var unread = await sources.FirstDegree(id)
            .Where(edge => !db.FollowLists.Any(list => list.AccountId == edge.ToId))
            .Where(edge => !db.CrawlJobs.Any(job => job.AccountId == edge.ToId))
            .Select(edge => edge.ToName).ToListAsync(cancellation);
        await crawls.EnqueueAsync(transaction, unread, CrawlPriority.FirstRead, isAwaited: true, cancellation);
        if (isCrawlOver && !await sources.AwaitedJobs(id).AnyAsync(cancellation))
        {
            member.IsCrawling = false;
        }

        var network = await sources.DeriveAsync(id, minSources: null, cancellation);
        await StoreAsync(transaction, member, network, cancellation);
        member.SecondDegree = network.SourceCounts.Count;
        member.CutByCap = network.CutByCap;
        member.IsStale = false;
        member.DeriveAfter = clock.GetUtcNow() + (clock.GetElapsedTime(started) * PauseFactor);

        // Backfill goes by source count, and shares the crawl's rate budget, so it waits until the counts are final.
        if (!member.IsCrawling)
        {
            await AnnounceAsync(transaction, member, cancellation);
        }
    }

    private async Task StoreAsync(
        Transaction transaction, Member member, SecondDegree network, CancellationToken cancellation)
    {
        var stored = await db.NetworkEntries.Where(entry => entry.MemberId == member.Id)
            .Select(entry => new { entry.AccountId, entry.SourceCount })
            .ToDictionaryAsync(entry => entry.AccountId.Value, entry => entry.SourceCount, cancellation);
        var changed = network.SourceCounts.Where(entry => stored.GetValueOrDefault(entry.Key) != entry.Value).ToList();
        long[] left = [.. stored.Keys.Where(account => !network.SourceCounts.ContainsKey(account))];
        if (changed.Count + left.Length == 0)
        {
            return;
        }

        var rows = BulkRows.Of(changed.Select(entry => new { AccountId = entry.Key, SourceCount = entry.Value }));
        await db.ExecuteAsync(
            $"""
            DELETE FROM network_entries WHERE member_id = {member.Id} AND account_id = ANY({left});
            INSERT INTO network_entries (member_id, account_id, source_count, is_announced)
            SELECT {member.Id}, *, false FROM {rows} AS incoming
            ON CONFLICT (member_id, account_id) DO UPDATE SET source_count = excluded.source_count
            """,
            cancellation);

        var joined = changed.Select(entry => entry.Key).Where(account => !stored.ContainsKey(account));
        var joinedOrLeft = await db.QueryAsync<string>(
            $"SELECT did FROM unnest({joined.Concat(left).ToArray()}) AS id JOIN accounts USING (id)", cancellation);
        filter.QueueUpdate(transaction, joinedOrLeft);
        transaction.Publish(new NetworkChanged(member.Did, []));
        transaction.AfterCommit(() => changeLog.AppendAsync(GraphPart.Network, [member.Id]));
    }

    private async Task AnnounceAsync(Transaction transaction, Member member, CancellationToken cancellation)
    {
        var joined = await db.QueryAsync<SecondDegreeAccount>(
            $"""
            UPDATE network_entries n SET is_announced = true FROM accounts a
            WHERE n.member_id = {member.Id} AND NOT n.is_announced AND a.id = n.account_id
            RETURNING a.did, n.source_count
            """,
            cancellation);
        foreach (var accounts in joined.OrderByDescending(account => account.SourceCount).Chunk(AccountsPerEvent))
        {
            transaction.Publish(new NetworkChanged(member.Did, accounts));
        }
    }
}
