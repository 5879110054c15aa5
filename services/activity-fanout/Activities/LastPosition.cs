using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Weir.ActivityFanout.Activities;

/// <summary>The single row that counts out the positions of <see cref="ArrivalRow"/>s.</summary>
internal sealed record LastPosition(int Id, long Position)
{
    internal sealed class Configuration : IEntityTypeConfiguration<LastPosition>
    {
        public void Configure(EntityTypeBuilder<LastPosition> builder)
        {
            builder.ToTable("last_position").HasData(new LastPosition(Id: 1, Position: 0));
            builder.Property(last => last.Id).ValueGeneratedNever();
        }
    }
}
