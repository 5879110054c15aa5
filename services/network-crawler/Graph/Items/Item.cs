using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Something that can be recommended, with what exclusions need to know of it.</summary>
[Index(nameof(CreatorId), nameof(CreatedAt))]
internal sealed class Item
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public ItemId Id { get; init; }

    public required string Name { get; init; }

    public AccountId? CreatorId { get; init; }

    public string? Creator { get; init; }

    /// <summary>A post's own time. For anything else, it is the earliest time that Weir was told for it.</summary>
    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>The admin key introduced it, so it does not expire with Bluesky's content.</summary>
    public bool IsPermanent { get; init; }

    /// <summary>Null until the post itself has been seen.</summary>
    public string? Revision { get; init; }

    public bool IsDeleted { get; init; }

    public bool IsReply { get; init; }

    public Restrictions Restrictions { get; init; }

    /// <summary>The author of the post that it quotes.</summary>
    public AccountId? QuotedCreatorId { get; init; }

    /// <summary>The URL of a post's first link.</summary>
    public string? Link { get; init; }

    public string? Text { get; init; }

    /// <summary>The sites that it links to, with spaces between.</summary>
    public string? Sites { get; init; }

    /// <summary>The values of the ids of the post that it quotes and of all its links.</summary>
    public long[]? RelatedIds { get; init; }

    /// <summary>
    /// Only members' tokens have mentioned it. Such a row holds nothing that a member chose: it has no creator, and
    /// its time is when Weir first heard of it. The first mention from another source replaces that time.
    /// </summary>
    public bool IsProvisional { get; init; }

    /// <summary>When Bluesky or the admin key first mentioned it. It is null in rows from release 1.0.</summary>
    public DateTimeOffset? IntroducedAt { get; init; }

    /// <summary>The first account that was seen to share this link.</summary>
    public AccountId? SharerId { get; init; }

    public bool HasSeveralSharers { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<Item>
    {
        /// <summary>The SQL condition for a post that may be shown to strangers because it is new.</summary>
        public const string IsPublic = "revision IS NOT NULL AND NOT is_deleted AND NOT is_reply";

        public void Configure(EntityTypeBuilder<Item> builder) =>
            builder.HasIndex(item => item.CreatedAt).HasFilter(IsPublic);
    }
}
