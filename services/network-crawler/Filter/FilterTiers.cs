using Weir.Shared.Atproto;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Filter;

/// <summary>Accounts whose place in the filter may have changed, and has not reached Redis.</summary>
internal sealed class FilterChange
{
    public long Id { get; init; }

    public required string[] Dids { get; init; }
}

/// <summary>Who belongs in the DID filter, according to PostgreSQL.</summary>
internal sealed class FilterTiers(CrawlerDb db, WorkSignal<FilterPublisher> publisher)
{
    /// <summary>Has the accounts' tiers worked out again and sent to Redis once this transaction has committed.</summary>
    public void Reconsider(IEnumerable<string> dids)
    {
        if (dids.Where(Syntax.IsOnBluesky).Distinct().ToArray() is { Length: > 0 } changed)
        {
            db.ExecuteAtCommit($"INSERT INTO filter_changes (dids) VALUES ({changed})");
            db.RingAfterCommit(publisher);
        }
    }

    public async Task<IReadOnlyList<FilterEntry>> OfAsync(string[] dids, CancellationToken cancellation) =>
        Entries(await db.QueryAsync<Row>(
            $"""
            SELECT did, CASE
                WHEN EXISTS (SELECT FROM members WHERE id = asked.id)
                    OR (SELECT count > 0 FROM follower_counts WHERE to_id = asked.id AND kind = {RelationshipKind.Follows})
                        THEN {FilterTier.Inner}
                WHEN EXISTS (SELECT FROM network_entries WHERE account_id = asked.id) THEN {FilterTier.Outer}
                ELSE {FilterTier.None} END AS tier
            FROM unnest({dids.Column(NameId.Of)}, {dids}) AS asked (id, did)
            """,
            cancellation));

    public async Task<IReadOnlyList<FilterEntry>> AllAsync(CancellationToken cancellation) => Entries(await db.QueryAsync<Row>(
        $"""
        SELECT did, max(tier) AS tier FROM (
            SELECT did, {FilterTier.Inner} AS tier FROM members
            UNION ALL SELECT DISTINCT to_name, {FilterTier.Inner} FROM edges WHERE kind = {RelationshipKind.Follows}
            UNION ALL SELECT did, {FilterTier.Outer} FROM accounts WHERE id IN (SELECT account_id FROM network_entries)) wanted
        GROUP BY did
        """,
        cancellation));

    private static FilterEntry[] Entries(List<Row> rows) =>
        rows.Where(row => Syntax.IsOnBluesky(row.Did)).Column(row => new FilterEntry(row.Did, row.Tier));

    private sealed record Row(string Did, FilterTier Tier);
}
