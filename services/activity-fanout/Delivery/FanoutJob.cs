using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Delivery;

/// <summary>A fan-out that <see cref="ChunkWorker"/> is still writing.</summary>
/// <param name="NextViewerId">Followers from this id up still lack their entry.</param>
/// <param name="Remaining">About how many entries are left to write.</param>
internal sealed record FanoutJob(
    TargetId TargetId, DateTimeOffset CreatedAt, ActivityId ActivityId, AccountId NextViewerId, int Remaining)
{
    internal sealed class Configuration : IEntityTypeConfiguration<FanoutJob>
    {
        public void Configure(EntityTypeBuilder<FanoutJob> builder)
        {
            builder.ToTable("fanout_jobs").HasKey(job => new { job.TargetId, job.CreatedAt, job.ActivityId });
            builder.HasIndex(job => job.Remaining);
        }
    }
}
