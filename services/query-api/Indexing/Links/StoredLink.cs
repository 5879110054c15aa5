using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>A web page, with the best spelling of its URL and the best card that Weir has for it.</summary>
internal sealed record StoredLink
{
    public LinkId Id { get; init; }

    public required string CanonicalUrl { get; init; }

    /// <summary>The spelling that readers are sent to.</summary>
    public required string Url { get; init; }

    /// <inheritdoc cref="LinkIdentity.SpellingPenalty"/>
    [Column("awkwardness")]
    public int SpellingPenalty { get; init; }

    public required string Site { get; init; }

    /// <summary>
    /// The link that this one turned out to be, such as a short URL's target. That link is never merged itself, so
    /// there are no chains.
    /// </summary>
    public LinkId? MergedInto { get; init; }

    /// <summary>When a post last named it, to within a minute.</summary>
    public DateTimeOffset SeenAt { get; init; }

    public Card Card { get; init; } = Card.Empty;

    public DateTimeOffset? CardAt { get; init; }

    public AccountId? CardAuthorId { get; init; }

    /// <summary>While the link is popular, this is infinity. Afterwards it is the end of its period of grace.</summary>
    public DateTimeOffset? KeptUntil { get; init; }

    public DateTimeOffset? PreviewDueAt { get; init; }

    public int PreviewFailures { get; init; }

    /// <summary>Whether the page has been fetched, or given up on.</summary>
    public bool IsFetched { get; init; }

    /// <summary>Whether a viewer saved it, in which case its card outlives its shares.</summary>
    public bool IsSaved { get; init; }

    /// <summary>The card together with where it came from, or null while the link has no card.</summary>
    public CardClaim? Claim => CardAt is { } at ? new CardClaim(Card, at, CardAuthorId) : null;

    public static StoredLink Of(LinkIdentity identity, CardClaim claim, DateTimeOffset seenAt)
    {
        var link = new StoredLink
        {
            Id = LinkId.Of(identity),
            CanonicalUrl = identity.CanonicalUrl,
            Url = identity.Url,
            SpellingPenalty = identity.SpellingPenalty,
            Site = identity.Site,
            SeenAt = seenAt,
        };
        return link.OfferCard(claim);
    }

    /// <summary>
    /// Combines two sightings of one link into the better spelling, the better card and the later time.
    /// </summary>
    public StoredLink CombineWith(StoredLink other)
    {
        var spelling = other.IsBetterSpeltThan(this) ? other : this;
        return OfferCard(other.Claim) with
        {
            Url = spelling.Url,
            SpellingPenalty = spelling.SpellingPenalty,
            SeenAt = other.SeenAt > SeenAt ? other.SeenAt : SeenAt,
        };
    }

    /// <summary>Returns the link with whichever card <see cref="CardRule"/> chooses.</summary>
    public StoredLink OfferCard(CardClaim? offered)
    {
        var chosen = CardRule.Choose(Claim, offered);
        return chosen is null
            ? this
            : this with { Card = chosen.Card, CardAt = chosen.At.AsStored(), CardAuthorId = chosen.AuthorId };
    }

    private bool IsBetterSpeltThan(StoredLink other) => SpellingPenalty == other.SpellingPenalty
        ? string.CompareOrdinal(Url, other.Url) < 0
        : SpellingPenalty < other.SpellingPenalty;

    internal sealed class Table : IEntityTypeConfiguration<StoredLink>
    {
        public void Configure(EntityTypeBuilder<StoredLink> builder)
        {
            builder.Property(link => link.Id).ValueGeneratedNever();
            Card.MapColumns(builder, link => link.Card);
            builder.Property(link => link.PreviewFailures).HasDefaultValue(0);
            builder.Property(link => link.IsFetched).HasDefaultValue(false);
            builder.Property(link => link.IsSaved).HasDefaultValue(false);
            builder.HasIndex(link => link.PreviewDueAt).HasFilter("preview_due_at IS NOT NULL");
            builder.HasIndex(link => link.MergedInto).HasFilter("merged_into IS NOT NULL");
        }
    }
}
