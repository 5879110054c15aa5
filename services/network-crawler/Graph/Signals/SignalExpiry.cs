using Weir.Shared.Retention;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Purges faded weights, old receipts and past days of usage.</summary>
internal sealed class SignalExpiry : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var request = purge.Request;
        foreach (var kind in new[] { RelationshipKind.InteractionWeight, RelationshipKind.EngagementAffinity })
        {
            // The zero that a block or a hide left stays for as long as that edge does.
            var minStrength = ImplicitEdge.StrengthOf(request.MinWeight, request.AsOf, kind);
            await purge.DeleteAsync(
                "implicit_edges",
                $"""
                kind = {kind} AND strength < {minStrength} AND NOT EXISTS (
                    SELECT FROM edges e
                    WHERE e.from_id = implicit_edges.from_id
                        AND e.kind IN ({RelationshipKind.Blocked}, {RelationshipKind.Hidden})
                        AND e.to_id IN (implicit_edges.to_id, implicit_edges.creator_id))
                """,
                cancellation);
        }

        await purge.DeleteAsync("signal_receipts", $"received_at < {request.Cutoff}", cancellation);
        await purge.DeleteAsync("daily_usages", $"day < {request.AsOf.AddDays(-2)}", cancellation);
    }
}
