using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.ActivityFanout.Delivery;

/// <summary>An activity's place under one of its targets. A following feed is the union of the followed targets' timelines.</summary>
internal sealed record TimelineRow(long TargetId, DateTimeOffset CreatedAt, long ActivityId, FanoutRoute Route)
{
    internal sealed class Table : IEntityTypeConfiguration<TimelineRow>
    {
        public void Configure(EntityTypeBuilder<TimelineRow> builder)
        {
            builder.ToTable("timelines").HasKey(row => new { row.TargetId, row.CreatedAt, row.ActivityId });
            builder.HasIndex(row => new { row.TargetId, row.CreatedAt, row.ActivityId }).HasFilter($"route <> {FanoutRoute.Written:D}");
        }
    }
}

/// <summary>
/// Points a viewer at an activity, to spare reading every followed timeline. Reads check each entry against the activity and the
/// follows, so one too many does no harm. None may be missing after the feed's horizon.
/// </summary>
internal sealed record Entry(long ViewerId, DateTimeOffset CreatedAt, long ActivityId)
{
    internal sealed class Table : IEntityTypeConfiguration<Entry>
    {
        public void Configure(EntityTypeBuilder<Entry> builder) =>
            builder.ToTable("entries").HasKey(entry => new { entry.ViewerId, entry.CreatedAt, entry.ActivityId });
    }
}

/// <param name="Horizon">Entries up to this time are not kept, and that part of the feed is read from the timelines.</param>
internal sealed record Feed(long ViewerId, DateTimeOffset? Horizon)
{
    internal sealed class Table : IEntityTypeConfiguration<Feed>
    {
        public void Configure(EntityTypeBuilder<Feed> builder)
        {
            builder.ToTable("feeds").HasKey(feed => feed.ViewerId);
            builder.Property(feed => feed.ViewerId).ValueGeneratedNever();
        }
    }
}

/// <summary>A fan-out that is under way. Followers from <paramref name="NextViewerId"/> up still lack their entry.</summary>
internal sealed record FanoutJob(long TargetId, DateTimeOffset CreatedAt, long ActivityId, long NextViewerId, int Remaining)
{
    internal sealed class Table : IEntityTypeConfiguration<FanoutJob>
    {
        public void Configure(EntityTypeBuilder<FanoutJob> builder)
        {
            builder.ToTable("fanout_jobs").HasKey(job => new { job.TargetId, job.CreatedAt, job.ActivityId });
            builder.HasIndex(job => job.Remaining);
        }
    }
}
