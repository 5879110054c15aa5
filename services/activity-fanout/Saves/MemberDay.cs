using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Saves;

/// <summary>How many activities a member's token added on the latest UTC day on which it added any.</summary>
internal sealed record MemberDay(AccountId MemberId, DateOnly Day, int Activities)
{
    internal sealed class Configuration : IEntityTypeConfiguration<MemberDay>
    {
        public void Configure(EntityTypeBuilder<MemberDay> builder)
        {
            builder.ToTable("member_days").HasKey(day => day.MemberId);
            builder.Property(day => day.MemberId).ValueGeneratedNever();
        }
    }
}
