using System.Numerics.Tensors;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Similarity;

/// <summary>Embeddings are compared only within one space, and only at one length.</summary>
internal enum EmbeddingSpace
{
    AppItem,
    AppCreator,

    /// <summary>Made from whom a crawled account follows.</summary>
    HashedCreator,
}

/// <param name="Vector">Of length 1. Null once deleted, until every replica's index has seen that.</param>
/// <param name="IsStale">A creator's neighbours have not been recomputed since it changed.</param>
/// <param name="Threshold">The score that another creator must beat to be among this one's nearest.</param>
[PrimaryKey(nameof(Id), nameof(IsCreator))]
[Index(nameof(Version))]
internal sealed record Embedding(
    long Id,
    long Version,
    DateTimeOffset UpdatedAt,
    EmbeddingSpace Space,
    float Threshold,
    bool IsCreator,
    bool IsStale,
    string Name,
    float[]? Vector);

internal sealed class EmbeddingTable : IEntityTypeConfiguration<Embedding>
{
    public void Configure(EntityTypeBuilder<Embedding> builder) => builder.HasIndex(embedding => embedding.IsStale).HasFilter("is_stale");
}

/// <summary>Writes embeddings. Writers take turns, so versions commit in order and an index can follow them. Needs a transaction.</summary>
internal sealed class Embeddings(CrawlerDb db, WorkSignal<CreatorSimilarityWorker> worker, TimeProvider clock)
{
    public const string LockName = "embeddings";

    private const int HashedDimensions = 256;

    /// <summary>
    /// Feature hashing: each follow adds or subtracts one in one place, so the cosine of two estimates that of their lists.
    /// </summary>
    public static float[] HashedFrom(long[] followed)
    {
        var vector = new float[HashedDimensions];
        foreach (var account in followed)
        {
            vector[account & (HashedDimensions - 1)] += account < 0 ? -1 : 1;
        }

        return vector;
    }

    /// <summary>Null for a vector that points nowhere. It is scaled first, so that no finite value overflows.</summary>
    public static float[]? Normalise(float[] vector)
    {
        if (vector.Length == 0 || Math.Abs(TensorPrimitives.MaxMagnitude(vector)) is not (> 0 and <= float.MaxValue and var largest))
        {
            return null;
        }

        var unit = new float[vector.Length];
        TensorPrimitives.Divide(vector, largest, unit);
        TensorPrimitives.Divide(unit, TensorPrimitives.Norm(unit), unit);
        return unit;
    }

    /// <summary>Stores a unit vector, or with null deletes one. A hashed embedding never replaces an app's.</summary>
    public async Task PutAsync(EmbeddingSpace space, string name, float[]? unit, CancellationToken cancellation)
    {
        var isCreator = space != EmbeddingSpace.AppItem;
        await db.LockAsync(LockName, cancellation);
        await db.ExecuteAsync(
            $"""
            INSERT INTO embeddings AS e (id, is_creator, version, updated_at, space, threshold, is_stale, name, vector)
            VALUES ({NameId.Of(name)}, {isCreator}, nextval('versions'), {clock.GetUtcNow()}, {space}, 0, {isCreator},
                {name}, {unit}::real[])
            ON CONFLICT (id, is_creator) DO UPDATE
            SET version = excluded.version, updated_at = excluded.updated_at, space = excluded.space,
                is_stale = excluded.is_stale, vector = excluded.vector
            WHERE excluded.space <> {EmbeddingSpace.HashedCreator} OR e.space = excluded.space OR e.vector IS NULL
            """,
            cancellation);
        db.RingAfterCommit(worker);
    }
}
