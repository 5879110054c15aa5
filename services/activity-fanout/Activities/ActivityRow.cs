using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>
/// A stored activity. A row that is not shown is a post that is kept as a tombstone, or because another post reposts
/// or quotes it.
/// </summary>
internal sealed record ActivityRow : Content
{
    public required ActivityId Id { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    public required AccountId ActorId { get; init; }

    /// <summary>What the activity is about. For a repost, that is the reposted post.</summary>
    public required ItemId ItemId { get; init; }

    /// <summary>The post that it reposts or quotes.</summary>
    public ActivityId? SubjectId { get; init; }

    public AccountId? SubjectActorId { get; init; }

    public required ActivityKind Kind { get; init; }

    /// <summary>What the post's own labels ask for.</summary>
    public Restrictions Restrictions { get; init; }

    public bool IsShown { get; init; }

    public bool IsDeleted { get; init; }

    public required string Actor { get; init; }

    public required string Item { get; init; }

    public string Revision { get; init; } = "";

    public string? Subject { get; init; }

    public string? ReplyTo { get; init; }

    /// <summary>A post's <see cref="PostDetails"/> as JSON, if it has any. No query looks inside.</summary>
    public string? Details { get; init; }

    public string[] Collections { get; init; } = [];

    /// <summary>The actor and the collections. Following any of them brings the activity into a feed.</summary>
    public required TargetId[] TargetIds { get; init; }

    /// <summary>A post's links besides the one that it shows, or null. Excluding any of them hides the post.</summary>
    public LinkId[]? OtherLinkIds { get; init; }

    /// <summary>
    /// True when a member's token supplied its link or its text. Only that member is then shown its card. The column
    /// is nullable because release 1.0 writes null to every column that it does not know.
    /// </summary>
    public bool? IsFromMember { get; init; }

    internal sealed class Configuration : IEntityTypeConfiguration<ActivityRow>
    {
        public void Configure(EntityTypeBuilder<ActivityRow> builder)
        {
            builder.ToTable("activities").Property(row => row.Id).ValueGeneratedNever();
            Card.MapColumns(builder, row => row.Card);
            builder.HasIndex(row => new { row.CreatedAt, row.Id }).HasFilter("is_shown");
            builder.HasIndex(row => row.CreatedAt).HasFilter("NOT is_shown");
            builder.HasIndex(row => new { row.SubjectId, row.CreatedAt }).HasFilter("subject_id IS NOT NULL");
            builder.HasIndex(row => new { row.ActorId, row.ItemId });
        }
    }
}
