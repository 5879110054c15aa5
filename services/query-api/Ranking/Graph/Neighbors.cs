using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Graph;

/// <summary>Some of one node's edges, in the order in which network-crawler gave them.</summary>
/// <param name="Weights">The weight of the edge to each of <paramref name="Ids"/>, at <paramref name="AsOf"/>.</param>
/// <param name="DecayKind">
/// The kind of edge whose half-life the weights decay with, or null if they do not decay.
/// </param>
internal sealed record Neighbors(NodeId[] Ids, float[] Weights, DateTimeOffset AsOf, RelationshipKind? DecayKind)
{
    /// <summary>An estimate of the memory that it holds.</summary>
    public int Bytes => 200 + ((sizeof(long) + sizeof(float)) * Ids.Length);

    /// <summary>Returns the factor that brings every weight to <paramref name="now"/>.</summary>
    public double DecayFactor(DateTimeOffset now) => DecayKind is { } kind ? Decay.After(1, now - AsOf, kind) : 1;
}
