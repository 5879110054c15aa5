using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Names an explicit edge by its kind and its two ends.</summary>
internal sealed record EdgeKey(RelationshipKind Kind, string From, string To)
{
    public AccountId FromId { get; } = AccountId.Of(From);

    public NodeId ToId { get; } = NodeId.Of(To);

    public EdgeId Id => new(FromId, Kind, ToId);
}
