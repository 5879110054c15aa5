using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.QueryApi.Ranking.Snapshots;

/// <summary>The order that a first page was cut from, packed as bytes.</summary>
internal sealed record PageSnapshot(long Id, byte[] Content, DateTimeOffset CreatedAt)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromHours(1);

    internal sealed class Table : IEntityTypeConfiguration<PageSnapshot>
    {
        // The table is unlogged. A crash costs readers their place in a list, which is cheaper than a flush to disk
        // in every query.
        public void Configure(EntityTypeBuilder<PageSnapshot> builder) =>
            builder.IsUnlogged().Property(snapshot => snapshot.Id).ValueGeneratedNever();
    }
}
