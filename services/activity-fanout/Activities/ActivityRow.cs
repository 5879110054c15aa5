using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>An activity or, when it is not shown, a post that is kept as a tombstone or for those that point at it.</summary>
internal sealed record ActivityRow : Content
{
    /// <summary>The name id of the record or the call that made it.</summary>
    public required long Id { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    public required long ActorId { get; init; }

    public required long ItemId { get; init; }

    /// <summary>The post that it reposts or quotes.</summary>
    public long? SubjectId { get; init; }

    public long? SubjectActorId { get; init; }

    public required ActivityKind Kind { get; init; }

    public Restrictions Restrictions { get; init; }

    public bool IsShown { get; init; }

    public bool IsDeleted { get; init; }

    public required string Actor { get; init; }

    public required string Item { get; init; }

    public string Revision { get; init; } = "";

    public string? Subject { get; init; }

    public string? ReplyTo { get; init; }

    public string[] Collections { get; init; } = [];

    /// <summary>The actor and the collections: following any of them brings it.</summary>
    public required long[] TargetIds { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<ActivityRow>
    {
        public void Configure(EntityTypeBuilder<ActivityRow> builder)
        {
            builder.ToTable("activities").Property(row => row.Id).ValueGeneratedNever();
            builder.HasIndex(row => new { row.CreatedAt, row.Id }).HasFilter("is_shown");
            builder.HasIndex(row => row.CreatedAt).HasFilter("NOT is_shown");
            builder.HasIndex(row => new { row.SubjectId, row.CreatedAt }).HasFilter("subject_id IS NOT NULL");
            builder.HasIndex(row => new { row.ActorId, row.ItemId });
        }
    }
}
