using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Delivery;

/// <summary>The following feed of a viewer who has followed something.</summary>
/// <param name="Horizon">No entries are kept up to this time. That part of the feed is read from the timelines.</param>
internal sealed record Feed(AccountId ViewerId, DateTimeOffset? Horizon)
{
    /// <summary>Where a walk through viewers in the order of their ids begins.</summary>
    public static readonly AccountId LowestViewerId = new(long.MinValue);

    internal sealed class Configuration : IEntityTypeConfiguration<Feed>
    {
        public void Configure(EntityTypeBuilder<Feed> builder)
        {
            builder.ToTable("feeds").HasKey(feed => feed.ViewerId);
            builder.Property(feed => feed.ViewerId).ValueGeneratedNever();
        }
    }
}
