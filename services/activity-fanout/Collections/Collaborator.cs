using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Follows;

namespace Weir.ActivityFanout.Collections;

/// <summary>An account that may add to a collection that it does not own.</summary>
internal sealed record Collaborator(TargetId CollectionId, string Did)
{
    internal sealed class Configuration : IEntityTypeConfiguration<Collaborator>
    {
        public void Configure(EntityTypeBuilder<Collaborator> builder) =>
            builder.ToTable("collaborators")
                .HasKey(collaborator => new { collaborator.CollectionId, collaborator.Did });
    }
}
