using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl;
using Weir.NetworkCrawler.Filter;
using Weir.Shared.Coordination;
using Weir.V1;
using Member = Weir.NetworkCrawler.Members.Member;

namespace Weir.NetworkCrawler.Networks;

/// <summary>
/// Derives a stale network anew from the stored lists and writes the difference. Nothing is adjusted in place, so a network kept up
/// by live changes is always the one that a fresh crawl would give.
/// </summary>
internal sealed class NetworkDeriver(
    CrawlerDb db, NetworkSources sources, CrawlQueue crawls, FilterTiers filter, ViewerChangeLog changeLog, TimeProvider clock) : IWorker
{
    public const string LockName = "networks";

    private const int AccountsPerEvent = 1000;
    private const int RestPerWork = 3;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await db.ExecuteAsync(
            $"""
            WITH taken AS (DELETE FROM network_changes RETURNING account_ids),
            changed AS (SELECT DISTINCT unnest(account_ids) AS id FROM taken)
            UPDATE members m SET is_stale = true
            WHERE id IN (SELECT id FROM changed)
                OR EXISTS (SELECT FROM changed c JOIN edges e ON (e.from_id, e.kind, e.to_id) = (m.id, {RelationshipKind.Follows}, c.id))
            """,
            cancellation);

        var now = clock.GetUtcNow();
        foreach (var id in await db.Members.Where(m => m.IsStale && m.DeriveAfter <= now).Select(m => m.Id).ToListAsync(cancellation))
        {
            await db.InTransactionAsync(() => DeriveAsync(id, cancellation), cancellation);
        }

        return false;
    }

    private async Task DeriveAsync(long id, CancellationToken cancellation)
    {
        using var span = Telemetry.Source.StartActivity("derive network");
        await db.LockAsync(LockName, cancellation);
        if (await db.Members.FindAsync([id], cancellation) is not { } member)
        {
            return;
        }

        // Whether the crawl is over is settled first. A list that lands after that leaves the network stale, not wrongly ready.
        var started = clock.GetTimestamp();
        var isCrawlOver = !await sources.AwaitedJobs(id).AnyAsync(cancellation) && member.BlocksTried;
        var unread = await sources.FirstDegree(id)
            .Where(edge => !db.FollowLists.Any(list => list.AccountId == edge.ToId) && !db.CrawlJobs.Any(job => job.AccountId == edge.ToId))
            .Select(edge => edge.ToName).ToListAsync(cancellation);
        await crawls.EnqueueAsync(unread, CrawlPriority.FirstRead, isAwaited: true, cancellation);
        member.IsCrawling &= !isCrawlOver || await sources.AwaitedJobs(id).AnyAsync(cancellation);

        var network = await sources.DeriveAsync(id, minSources: 0, cancellation);
        await StoreAsync(member, network, cancellation);
        (member.SecondDegree, member.CutByCap, member.IsStale) = (network.SourceCounts.Count, network.CutByCap, false);
        member.DeriveAfter = clock.GetUtcNow() + (clock.GetElapsedTime(started) * RestPerWork);

        // Backfill goes by source count, and shares the crawl's rate budget, so it waits until the counts are final.
        if (!member.IsCrawling)
        {
            await AnnounceAsync(member, cancellation);
        }
    }

    private async Task StoreAsync(Member member, SecondDegree network, CancellationToken cancellation)
    {
        var stored = await db.NetworkEntries.Where(entry => entry.MemberId == member.Id)
            .Select(entry => new { entry.AccountId, entry.SourceCount })
            .ToDictionaryAsync(e => e.AccountId, e => e.SourceCount, cancellation);
        var changed = network.SourceCounts.Where(entry => stored.GetValueOrDefault(entry.Key) != entry.Value).ToList();
        long[] left = [.. stored.Keys.Where(account => !network.SourceCounts.ContainsKey(account))];
        if (changed.Count + left.Length == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            $"""
            DELETE FROM network_entries WHERE member_id = {member.Id} AND account_id = ANY({left});
            INSERT INTO network_entries (member_id, account_id, source_count, is_announced)
            SELECT {member.Id}, *, false FROM unnest({changed.Column(entry => entry.Key)}, {changed.Column(entry => entry.Value)})
            ON CONFLICT (member_id, account_id) DO UPDATE SET source_count = excluded.source_count
            """,
            cancellation);

        long[] crossed = [.. left, .. changed.Select(entry => entry.Key).Where(account => !stored.ContainsKey(account))];
        filter.Reconsider(await db.QueryAsync<string>($"SELECT did FROM unnest({crossed}) AS id JOIN accounts USING (id)", cancellation));
        db.Enqueue(new NetworkChanged(member.Did, []));
        db.AfterCommit(() => changeLog.AppendAsync(GraphPart.Network, [member.Id]));
    }

    private async Task AnnounceAsync(Member member, CancellationToken cancellation)
    {
        var joined = await db.QueryAsync<SecondDegreeAccount>(
            $"""
            UPDATE network_entries n SET is_announced = true FROM accounts a
            WHERE n.member_id = {member.Id} AND NOT n.is_announced AND a.id = n.account_id RETURNING a.did, n.source_count
            """,
            cancellation);
        foreach (var accounts in joined.OrderByDescending(account => account.SourceCount).Chunk(AccountsPerEvent))
        {
            db.Enqueue(new NetworkChanged(member.Did, accounts));
        }
    }
}
