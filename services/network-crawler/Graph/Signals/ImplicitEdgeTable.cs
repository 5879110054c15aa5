using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>Has PostgreSQL compute <see cref="ImplicitEdge.Strength"/>.</summary>
internal sealed class ImplicitEdgeTable : IEntityTypeConfiguration<ImplicitEdge>
{
    private const string DaysSince1970 = "date_part('epoch', updated_at - timestamptz 'epoch') / 86400";

    // This SQL is part of the released schema, so even its spacing must stay as it is.
    public void Configure(EntityTypeBuilder<ImplicitEdge> builder) =>
        builder.Property(edge => edge.Strength).HasComputedColumnSql(
        $"""
        CASE WHEN weight > 0 THEN ln(weight) / ln(2::float8) + {DaysSince1970}
            / CASE kind WHEN {(int)RelationshipKind.EngagementAffinity} THEN {Decay.AffinityHalfLifeDays}
                ELSE {Decay.InteractionHalfLifeDays} END
        ELSE '-Infinity' END
        """,
        stored: true);
}
