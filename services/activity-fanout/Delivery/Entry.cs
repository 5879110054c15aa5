using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Activities;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// Points a viewer at an activity, so that a read need not open every followed timeline. Reads check each entry
/// against the activity and the follows, so a stale one does no harm. None may be missing after the feed's horizon.
/// </summary>
internal sealed record Entry(AccountId ViewerId, DateTimeOffset CreatedAt, ActivityId ActivityId)
{
    internal sealed class Configuration : IEntityTypeConfiguration<Entry>
    {
        public void Configure(EntityTypeBuilder<Entry> builder) =>
            builder.ToTable("entries").HasKey(entry => new { entry.ViewerId, entry.CreatedAt, entry.ActivityId });
    }
}
