using Weir.NetworkCrawler.Graph.Reactions;
using Weir.Shared.Retention;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>
/// Purges the totals of items that have expired, and the reactions to them that nobody will miss. It is part of the
/// crawl, which knows who the members are.
/// </summary>
internal sealed class ReactionExpiry(CrawlerDb db) : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        await purge.DeleteAsync(
            "item_totals", $"NOT EXISTS (SELECT FROM items WHERE id = item_totals.item_id)", cancellation);

        // A reaction to an expired item still tells its account's taste, and is kept as long as a popular link is.
        var cutoff = purge.Request.PopularCutoff ?? DateTimeOffset.MinValue;

        // An item comes back when somebody engages with it, so a viewer's likes and rejections are kept for good.
        FormattableString isExpired =
            $"""
            at < {cutoff} AND NOT EXISTS (SELECT FROM items WHERE id = reactions.item_id)
            AND NOT (abs(weight) = {ReactionRule.Endorsement}
                AND (is_from_api OR account_id IN (SELECT id FROM members)))
            """;
        if (purge.Request.DryRun)
        {
            await purge.DeleteAsync("reactions", isExpired, cancellation);
            return;
        }

        await purge.RepeatAsync("reactions", () => db.QuerySingleAsync<int>(
            $"""
            WITH deleted AS (
                DELETE FROM reactions WHERE ctid = ANY(ARRAY(
                    SELECT ctid FROM reactions WHERE {isExpired} LIMIT {Purge.BatchSize} FOR UPDATE SKIP LOCKED))
                RETURNING account_id, greatest(trusted_weight, 0) AS weight),
            subtracted AS (
                UPDATE account_totals t SET squared_weight = squared_weight - lost
                FROM (SELECT account_id, sum(weight * weight) AS lost FROM deleted GROUP BY account_id) losses
                WHERE t.account_id = losses.account_id)
            SELECT count(*)::int FROM deleted
            """,
            cancellation));
    }
}
