using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.ActivityFanout.Follows;

/// <summary>A copy of a follow. An unfollow stays as a tombstone, so that an older follow that comes late is ignored.</summary>
internal sealed record Follow(long ViewerId, long TargetId, long Version, DateTimeOffset ChangedAt, bool IsActive)
{
    internal sealed class Table : IEntityTypeConfiguration<Follow>
    {
        public void Configure(EntityTypeBuilder<Follow> builder)
        {
            builder.ToTable("follows").HasKey(follow => new { follow.ViewerId, follow.TargetId });
            builder.HasIndex(follow => new { follow.TargetId, follow.ViewerId }).HasFilter("is_active");
            builder.HasIndex(follow => follow.ChangedAt).HasFilter("NOT is_active");
        }
    }
}
