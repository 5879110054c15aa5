using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Follows;

/// <summary>
/// This service's copy of a follow. An unfollow stays as a tombstone, so that an older follow that comes late is
/// ignored.
/// </summary>
internal sealed record Follow(
    AccountId ViewerId, TargetId TargetId, long Version, DateTimeOffset ChangedAt, bool IsActive)
{
    public static Follow Of(FollowChanged change)
    {
        var target = change.TargetKind == FollowTarget.Collection
            ? TargetId.OfCollection(change.Target)
            : TargetId.OfAccount(change.Target);
        return new Follow(
            AccountId.Of(change.Follower), target, change.Version, change.At.AsStored(), change.Following);
    }

    internal sealed class Configuration : IEntityTypeConfiguration<Follow>
    {
        public void Configure(EntityTypeBuilder<Follow> builder)
        {
            builder.ToTable("follows").HasKey(follow => new { follow.ViewerId, follow.TargetId });
            builder.HasIndex(follow => new { follow.TargetId, follow.ViewerId }).HasFilter("is_active");
            builder.HasIndex(follow => follow.ChangedAt).HasFilter("NOT is_active");
        }
    }
}
