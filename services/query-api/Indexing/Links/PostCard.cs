using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>What one post says of one of its links: the card that it attached, and any gift URL that it used.</summary>
internal sealed record PostCard
{
    /// <summary>The link as the post named it, whatever that has been merged into.</summary>
    public LinkId LinkId { get; init; }

    public AccountId AuthorId { get; init; }

    public PostId PostId { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>What the labels of the post ask.</summary>
    public Restrictions Restrictions { get; init; }

    public Card Card { get; init; } = Card.Empty;

    public string? GiftUrl { get; init; }

    [NotMapped]
    public CardClaim Claim => new(Card, CreatedAt, AuthorId, Restrictions);

    internal sealed class Table : IEntityTypeConfiguration<PostCard>
    {
        public void Configure(EntityTypeBuilder<PostCard> builder)
        {
            builder.HasKey(card => new { card.LinkId, card.AuthorId, card.PostId });
            builder.HasIndex(card => card.PostId);
            Card.MapColumns(builder, card => card.Card);
        }
    }
}
