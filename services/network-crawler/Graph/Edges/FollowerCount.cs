using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>How many edges of a kind lead to an account, a collection or a community.</summary>
[PrimaryKey(nameof(ToId), nameof(Kind))]
internal sealed record FollowerCount(NodeId ToId, RelationshipKind Kind, int Count)
{
    public static bool IsKeptFor(RelationshipKind kind) =>
        kind is RelationshipKind.Follows or RelationshipKind.Subscribed or RelationshipKind.MemberOf;
}
