using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>The stored vector of an item or a creator.</summary>
/// <param name="Vector">A unit vector, or null in the tombstone of a deleted embedding.</param>
/// <param name="IsStale">A creator's neighbours have not been recomputed since it changed.</param>
/// <param name="Threshold">The score that another creator must beat to be among this one's nearest.</param>
[PrimaryKey(nameof(Id), nameof(IsCreator))]
[Index(nameof(Version))]
internal sealed record Embedding(
    NodeId Id,
    long Version,
    DateTimeOffset UpdatedAt,
    EmbeddingSpace Space,
    float Threshold,
    bool IsCreator,
    bool IsStale,
    string Name,
    float[]? Vector);
