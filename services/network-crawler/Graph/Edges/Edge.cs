using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>An explicit edge. It carries both names, so that writing and listing touch one table.</summary>
[PrimaryKey(nameof(FromId), nameof(Kind), nameof(ToId))]
[Index(nameof(ToId), nameof(Kind), nameof(FromId))]
internal sealed record Edge(
    AccountId FromId,
    NodeId ToId,
    RelationshipKind Kind,
    EdgeOrigins Origins,
    DateTimeOffset UpdatedAt,
    string FromName,
    string ToName,
    string? Metadata)
{
    public EdgeKey Key => new(Kind, FromName, ToName);
}
