using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>
/// Two similar items or creators, stored once with the lower id first. A pair stays while it is among the best
/// of either side.
/// </summary>
[PrimaryKey(nameof(Likeness), nameof(LowId), nameof(HighId))]
[Index(nameof(Likeness), nameof(HighId))]
internal sealed record SimilarPair(
    NodeId LowId, NodeId HighId, Likeness Likeness, float Score, bool KeptByLow, bool KeptByHigh);
