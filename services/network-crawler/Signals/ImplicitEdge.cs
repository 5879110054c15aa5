using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.NetworkCrawler.Signals;

/// <summary>An interaction weight, from a viewer to a creator, or an engagement affinity, from a viewer to an item.</summary>
[PrimaryKey(nameof(FromId), nameof(Kind), nameof(ToId))]
[Index(nameof(ToId), nameof(Kind))]
internal sealed class ImplicitEdge
{
    public long FromId { get; init; }

    public long ToId { get; init; }

    public RelationshipKind Kind { get; init; }

    /// <summary>As it was at <see cref="UpdatedAt"/>.</summary>
    public double Weight { get; set; }

    public DateTimeOffset UpdatedAt { get; set; }

    /// <summary>
    /// log2 of the weight, plus the half-lives from 1970 to its time. Decay lowers all weights of a kind alike, so this orders them
    /// at any moment, and SQL never has to decay one.
    /// </summary>
    public double Strength { get; init; }

    /// <summary>The item's creator, for an affinity.</summary>
    public long? CreatorId { get; set; }

    public bool IsLiked { get; set; }

    public required string FromName { get; init; }

    public required string ToName { get; init; }

    /// <summary>The <see cref="Strength"/> of an edge that has <paramref name="weight"/> at <paramref name="at"/>.</summary>
    public static double StrengthOf(double weight, DateTimeOffset at, RelationshipKind kind) =>
        Math.Log2(weight) + ((at - DateTimeOffset.UnixEpoch) / Decay.HalfLife(kind));
}

internal sealed class ImplicitEdgeTable : IEntityTypeConfiguration<ImplicitEdge>
{
    public void Configure(EntityTypeBuilder<ImplicitEdge> builder) => builder.Property(edge => edge.Strength).HasComputedColumnSql(
        $"""
        CASE WHEN weight > 0 THEN ln(weight) / ln(2::float8) + date_part('epoch', updated_at - timestamptz 'epoch') / 86400
            / CASE kind WHEN {(int)RelationshipKind.EngagementAffinity} THEN {Decay.AffinityHalfLifeDays}
                ELSE {Decay.InteractionHalfLifeDays} END
        ELSE '-Infinity' END
        """,
        stored: true);
}
