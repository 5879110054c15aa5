using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// The card that a member attached to a link through the API. Only that member is shown it, and only while the link
/// has no card from its page or from the network.
/// </summary>
internal sealed record MemberCard
{
    public AccountId MemberId { get; init; }

    public LinkId LinkId { get; init; }

    /// <summary>The time of the activity that it came with. The latest card stands.</summary>
    public DateTimeOffset CreatedAt { get; init; }

    public Card Card { get; init; } = Card.Empty;

    internal sealed class Table : IEntityTypeConfiguration<MemberCard>
    {
        public void Configure(EntityTypeBuilder<MemberCard> builder)
        {
            builder.HasKey(card => new { card.MemberId, card.LinkId });
            Card.MapColumns(builder, card => card.Card);
        }
    }
}
