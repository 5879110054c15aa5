using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>Works out from PostgreSQL which accounts belong in the DID filter, and in which tier.</summary>
internal sealed class FilterTiers(CrawlerDb db, WorkSignal<FilterPublisher> publisher)
{
    /// <summary>Has the accounts' tiers worked out again and sent to Redis after the commit.</summary>
    public void QueueUpdate(Transaction transaction, IEnumerable<string> dids)
    {
        var changed = dids.Where(Syntax.IsOnBluesky).Distinct().ToArray();
        if (changed.Length > 0)
        {
            transaction.ExecuteAtCommit($"INSERT INTO filter_changes (dids) VALUES ({changed})");
            transaction.SignalAfterCommit(publisher);
        }
    }

    public async Task<IReadOnlyList<FilterEntry>> OfAsync(string[] dids, CancellationToken cancellation) =>
        Entries(await db.QueryAsync<Row>(
            SqlText.PreferIndexes($"""
            SELECT did, CASE
                WHEN EXISTS (SELECT FROM members WHERE id = asked.id)
                    OR (SELECT count > 0 FROM follower_counts
                        WHERE to_id = asked.id AND kind = {RelationshipKind.Follows})
                        THEN {FilterTier.Inner}
                WHEN EXISTS (SELECT FROM watched_accounts WHERE id = asked.id) THEN {FilterTier.Outer}
                WHEN EXISTS (SELECT FROM listed_accounts WHERE account_id = asked.id) THEN {FilterTier.Outer}
                ELSE {FilterTier.None} END AS tier
            FROM {AccountRows.Of(dids)} AS asked
            """),
            cancellation));

    public async Task<IReadOnlyList<FilterEntry>> AllAsync(CancellationToken cancellation) =>
        Entries(await db.QueryAsync<Row>(
        $"""
        SELECT did, max(tier) AS tier FROM (
            SELECT did, {FilterTier.Inner} AS tier FROM members
            UNION ALL SELECT did, {FilterTier.Outer} FROM listed_accounts
            UNION ALL SELECT DISTINCT to_name, {FilterTier.Inner} FROM edges WHERE kind = {RelationshipKind.Follows}
            UNION ALL SELECT did, {FilterTier.Outer} FROM accounts
                WHERE id IN (SELECT id FROM watched_accounts)) wanted
        GROUP BY did
        """,
        cancellation));

    private static FilterEntry[] Entries(List<Row> rows) =>
        [.. rows.Where(row => Syntax.IsOnBluesky(row.Did)).Select(row => new FilterEntry(row.Did, row.Tier))];

    private sealed record Row(string Did, FilterTier Tier);
}
