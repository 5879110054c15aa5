using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>
/// Keeps track of who reads. A member who has not read for long becomes dormant: their network is deleted, and no
/// change, crawl or place in the filter is spent on it until they are back.
/// </summary>
internal sealed class Readership(
    CrawlerDb db,
    NetworkStore networks,
    WatchList watchList,
    IOptions<NetworkOptions> options,
    IOptions<CrawlOptions> crawl,
    TimeProvider clock) : IWorker
{
    /// <summary>A reader's network is derived whole this often, which renews its follows' list lengths.</summary>
    private static readonly TimeSpan RepairInterval = TimeSpan.FromDays(1);

    /// <summary>Notes that these accounts are reading, and returns how many of them are members.</summary>
    public Task<int> NoteAsync(AccountId[] accounts, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var interval = crawl.Value.ReconcileInterval;
        return db.ExecuteAsync(
            $"""
            UPDATE members m SET
                read_at = {now},
                is_dormant = false,
                is_stale = is_stale OR NOT EXISTS (
                    SELECT FROM networks WHERE member_id = m.id AND derived_at > {now - RepairInterval}),
                blocks_due_at = CASE WHEN blocks_due_at > {now + interval} THEN {now} ELSE blocks_due_at END
            WHERE id = ANY(ARRAY(SELECT id FROM members WHERE id = ANY({accounts}) ORDER BY id FOR NO KEY UPDATE))
            """,
            cancellation);
    }

    /// <summary>Makes one absent member dormant.</summary>
    public Task<bool> StepAsync(CancellationToken cancellation) => db.InTransactionAsync(
        async transaction =>
        {
            var absent = await db.QueryAsync<string>(
                $"""
                UPDATE members SET is_dormant = true WHERE id = (
                    SELECT id FROM members
                    WHERE NOT is_dormant AND NOT is_crawling
                        AND read_at < {clock.GetUtcNow() - options.Value.DormantAfter}
                    LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED)
                RETURNING did
                """,
                cancellation);
            foreach (var did in absent)
            {
                watchList.NoteDeparture(transaction, await networks.DeleteAsync(transaction, did, cancellation));
            }

            return absent.Count > 0;
        },
        cancellation);
}
