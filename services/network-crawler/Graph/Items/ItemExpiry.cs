using Weir.Shared.Retention;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Purges old items, and the claims and removed activities that nobody's engagement depends on.</summary>
internal sealed class ItemExpiry : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var cutoff = purge.Request.Cutoff;

        // Without its tombstone, a removed item that somebody liked would be recommended again.
        await purge.DeleteAsync(
            "item_adds",
            $"is_removed AND created_at < {cutoff} AND NOT {IsEngagedWithOrSaved("item_adds.item_id")}",
            cancellation);
        await purge.DeleteAsync(
            "creator_claims",
            $"claimed_at < {cutoff} AND NOT {IsEngagedWithOrSaved("creator_claims.item_id")}",
            cancellation);

        // What members add or engage with is not permanent, but it stays while it is in use. A Bluesky post always
        // has a creator, so only saving keeps it.
        await purge.DeleteAsync(
            "items",
            $"""
            NOT is_permanent AND created_at < {cutoff}
            AND NOT EXISTS (SELECT FROM edges e WHERE e.to_id = items.id AND e.kind = {RelationshipKind.Saved})
            AND NOT (creator IS NULL AND EXISTS (SELECT FROM item_adds a WHERE a.item_id = items.id))
            AND NOT (creator IS NULL AND is_provisional AND {IsEngagedWithOrSaved("items.id")})
            """,
            cancellation);
    }

    private static FormattableString IsEngagedWithOrSaved(string itemColumn)
    {
        var item = SqlText.Raw(itemColumn);
        return $"""
            (EXISTS (SELECT FROM implicit_edges w WHERE w.to_id = {item})
                OR EXISTS (SELECT FROM edges e WHERE e.to_id = {item} AND e.kind = {RelationshipKind.Saved}))
            """;
    }
}
