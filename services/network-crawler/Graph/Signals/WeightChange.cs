using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>What one signal adds to one implicit edge.</summary>
/// <param name="ItemCreator">The creator of the item, when the edge is an affinity.</param>
internal sealed record WeightChange(Signal Signal, EdgeId Edge, string ToName, AccountId? ItemCreator, double Delta)
{
    /// <summary>Changes the stored edge, or makes a new one if there is none, and returns it.</summary>
    public ImplicitEdge ApplyTo(ImplicitEdge? stored)
    {
        TimedWeight? before = stored is null ? null : new TimedWeight(stored.Weight, stored.UpdatedAt);
        var after = SignalRule.Apply(before, Delta, Signal.At, Edge.Kind);
        var edge = stored ?? new ImplicitEdge
        {
            FromId = Edge.FromId,
            Kind = Edge.Kind,
            ToId = Edge.ToId,
            FromName = Signal.Viewer,
            ToName = ToName,
        };
        edge.Weight = after.Weight;
        edge.UpdatedAt = after.At;
        edge.CreatorId = ItemCreator ?? edge.CreatorId;
        edge.IsLiked |= Signal.Kind == SignalKind.Like && Edge.Kind == RelationshipKind.EngagementAffinity;
        return edge;
    }
}
