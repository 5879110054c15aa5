using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Follows;

namespace Weir.ActivityFanout.Activities;

/// <summary>
/// One change to an activity, which streams read in the order of committing. Positions have no gaps. The activity
/// entered the feeds that have one of <paramref name="TargetIds"/> and none of <paramref name="EarlierTargetIds"/>.
/// </summary>
internal sealed record ArrivalRow(
    long Position, ActivityId ActivityId, DateTimeOffset ArrivedAt, TargetId[] TargetIds, TargetId[] EarlierTargetIds)
{
    internal sealed class Configuration : IEntityTypeConfiguration<ArrivalRow>
    {
        public void Configure(EntityTypeBuilder<ArrivalRow> builder)
        {
            builder.ToTable("arrivals").HasKey(arrival => arrival.Position);
            builder.Property(arrival => arrival.Position).ValueGeneratedNever();
        }
    }
}
