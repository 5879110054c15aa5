using Weir.Shared.Retention;
using Weir.V1;

namespace Weir.NetworkCrawler.Signals;

internal sealed class SignalExpiry : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var request = purge.Request;
        foreach (var kind in new[] { RelationshipKind.InteractionWeight, RelationshipKind.EngagementAffinity })
        {
            await purge.DeleteAsync(
                "implicit_edges",
                $"""
                kind = {kind} AND strength < {ImplicitEdge.StrengthOf(request.MinWeight, request.AsOf, kind)} AND NOT EXISTS (
                    SELECT FROM edges e
                    WHERE e.from_id = implicit_edges.from_id AND e.kind IN ({RelationshipKind.Blocked}, {RelationshipKind.Hidden})
                        AND e.to_id IN (implicit_edges.to_id, implicit_edges.creator_id))
                """,
                cancellation);
        }

        await purge.DeleteAsync("signal_receipts", $"received_at < {request.Cutoff}", cancellation);
        await purge.DeleteAsync("item_adds", $"is_removed AND created_at < {request.Cutoff}", cancellation);
        await purge.DeleteAsync(
            "items",
            $"""
            NOT is_permanent AND created_at < {request.Cutoff}
            AND NOT EXISTS (SELECT FROM edges e WHERE e.to_id = items.id AND e.kind = {RelationshipKind.Saved})
            """,
            cancellation);
    }
}
