using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>An item or a creator, with its similarity to another or its weight.</summary>
internal readonly record struct Scored(NodeId Id, float Score);
