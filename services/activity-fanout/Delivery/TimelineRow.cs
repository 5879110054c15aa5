using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// An activity on the timeline of its actor or of one of its collections. A following feed is the union of the
/// followed timelines.
/// </summary>
internal sealed record TimelineRow(
    TargetId TargetId, DateTimeOffset CreatedAt, ActivityId ActivityId, FanoutRoute Route)
{
    internal sealed class Configuration : IEntityTypeConfiguration<TimelineRow>
    {
        public void Configure(EntityTypeBuilder<TimelineRow> builder)
        {
            builder.ToTable("timelines").HasKey(row => new { row.TargetId, row.CreatedAt, row.ActivityId });
            builder.HasIndex(row => new { row.TargetId, row.CreatedAt, row.ActivityId })
                .HasFilter($"route <> {FanoutRoute.Written:D}");
        }
    }
}
