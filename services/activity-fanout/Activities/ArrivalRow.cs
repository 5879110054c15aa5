using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.ActivityFanout.Activities;

/// <summary>
/// One change in the order of committing, which streams follow. Positions have no gaps. The activity entered the feeds that have one
/// of <paramref name="TargetIds"/> and none of <paramref name="EarlierTargetIds"/>.
/// </summary>
internal sealed record ArrivalRow(long Position, long ActivityId, DateTimeOffset ArrivedAt, long[] TargetIds, long[] EarlierTargetIds)
{
    internal sealed class Table : IEntityTypeConfiguration<ArrivalRow>
    {
        public void Configure(EntityTypeBuilder<ArrivalRow> builder)
        {
            builder.ToTable("arrivals").HasKey(arrival => arrival.Position);
            builder.Property(arrival => arrival.Position).ValueGeneratedNever();
        }
    }
}

/// <summary>The one row that hands out positions.</summary>
internal sealed record LastPosition(int Id, long Position)
{
    internal sealed class Table : IEntityTypeConfiguration<LastPosition>
    {
        public void Configure(EntityTypeBuilder<LastPosition> builder)
        {
            builder.ToTable("last_position").HasData(new LastPosition(1, 0));
            builder.Property(last => last.Id).ValueGeneratedNever();
        }
    }
}
