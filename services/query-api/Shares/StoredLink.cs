using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.QueryApi.Viewers;

namespace Weir.QueryApi.Shares;

/// <summary>A page, with the best spelling and the best card that Weir has for it.</summary>
internal sealed record StoredLink
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public long Id { get; init; }

    /// <summary>The link that this one turned out to be, such as a short URL's target. That one is never merged itself.</summary>
    public long? MergedInto { get; init; }

    /// <summary>When a post last named it.</summary>
    public DateTimeOffset SeenAt { get; init; }

    /// <summary>
    /// The time of the post that the card came with: the earliest stands. The page's own preview counts as earlier than any.
    /// </summary>
    public DateTimeOffset? CardAt { get; init; }

    /// <summary>The account whose post brought the card, for as long as any of that card is in use.</summary>
    public long? CardAuthorId { get; init; }

    /// <summary>While it is popular, the end of time. After that, the end of its grace.</summary>
    public DateTimeOffset? KeptUntil { get; init; }

    public DateTimeOffset? PreviewDueAt { get; init; }

    public int PreviewFailures { get; init; }

    public int Awkwardness { get; init; }

    /// <summary>The page was fetched, or given up on.</summary>
    public bool IsFetched { get; init; }

    /// <summary>A viewer saved it, so its card outlives its shares.</summary>
    public bool IsSaved { get; init; }

    public required string CanonicalUrl { get; init; }

    public required string Url { get; init; }

    public required string Site { get; init; }

    public string? Title { get; init; }

    public string? Description { get; init; }

    public string? ImageUrl { get; init; }

    /// <summary>Without the words and the picture that a blocked account chose for it.</summary>
    public StoredLink SeenBy(Viewer viewer) => CardAuthorId is { } author && viewer.Blocked.Contains(author)
        ? this with { Title = CardAt == LinkWriter.FromThePage ? Title : null, Description = null, ImageUrl = null }
        : this;
}

internal sealed class LinkTable : IEntityTypeConfiguration<StoredLink>
{
    public void Configure(EntityTypeBuilder<StoredLink> builder)
    {
        builder.Property(link => link.PreviewFailures).HasDefaultValue(0);
        builder.Property(link => link.IsFetched).HasDefaultValue(false);
        builder.Property(link => link.IsSaved).HasDefaultValue(false);
        builder.HasIndex(link => link.PreviewDueAt).HasFilter("preview_due_at IS NOT NULL");
        builder.HasIndex(link => link.MergedInto).HasFilter("merged_into IS NOT NULL");
    }
}
