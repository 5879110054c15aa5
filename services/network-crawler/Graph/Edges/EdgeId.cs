using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>The primary key of an explicit or an implicit edge.</summary>
internal readonly record struct EdgeId(AccountId FromId, RelationshipKind Kind, NodeId ToId);
