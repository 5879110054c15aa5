using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;

namespace Weir.ActivityFanout.Saves;

/// <summary>
/// Records that a collection's owner took another account's entry out. It is kept for good, because the entry's
/// record lives on in that account's repository.
/// </summary>
internal sealed record Eviction(ActivityId AdditionId, TargetId CollectionId)
{
    internal sealed class Configuration : IEntityTypeConfiguration<Eviction>
    {
        public void Configure(EntityTypeBuilder<Eviction> builder) =>
            builder.ToTable("evictions").HasKey(eviction => new { eviction.AdditionId, eviction.CollectionId });
    }
}
