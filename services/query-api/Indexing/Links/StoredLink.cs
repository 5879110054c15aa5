using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>A web page, with the best spelling of its URL and the best card that Weir has for it.</summary>
internal sealed record StoredLink
{
    /// <summary>
    /// Raise this to have every stored link revised, as after a change to the rules for merging. A link that release
    /// 1.0 stored has version 0.
    /// </summary>
    public const int CurrentRulesVersion = 1;

    public LinkId Id { get; init; }

    public required string CanonicalUrl { get; init; }

    /// <summary>The spelling that readers are sent to.</summary>
    public required string Url { get; init; }

    /// <inheritdoc cref="LinkIdentity.SpellingPenalty"/>
    [Column("awkwardness")]
    public int SpellingPenalty { get; init; }

    public required string Site { get; init; }

    public LinkKind Kind { get; init; }

    /// <summary>
    /// The link that this one turned out to be, such as a short URL's target. That link is never merged itself, so
    /// there are no chains.
    /// </summary>
    public LinkId? MergedInto { get; init; }

    /// <summary>
    /// The first step on the way to <see cref="MergedInto"/>. It is kept so that each step can be undone by itself.
    /// </summary>
    public LinkId? LeadsTo { get; init; }

    /// <summary>For an article's URL that has a query, the id of the same URL without it.</summary>
    public LinkId? BareId { get; init; }

    public int RulesVersion { get; init; }

    /// <summary>When a post last named it, to within a minute.</summary>
    public DateTimeOffset SeenAt { get; init; }

    public Card Card { get; init; } = Card.Empty;

    public DateTimeOffset? CardAt { get; init; }

    public AccountId? CardAuthorId { get; init; }

    public Restrictions CardRestrictions { get; init; }

    public Byline Byline { get; init; } = Byline.Empty;

    /// <summary>The latest URL of the page that somebody posted with a gift code.</summary>
    public string? GiftUrl { get; init; }

    /// <inheritdoc cref="Title.HeadlineKeyOf"/>
    public long? HeadlineKey { get; init; }

    /// <summary>While the link is popular, this is infinity. Afterwards it is the end of its period of grace.</summary>
    public DateTimeOffset? KeptUntil { get; init; }

    public DateTimeOffset? PreviewDueAt { get; init; }

    public int PreviewFailures { get; init; }

    /// <summary>Whether the page has been fetched, or given up on.</summary>
    public bool IsFetched { get; init; }

    /// <summary>Whether a viewer saved it, in which case its card outlives its shares.</summary>
    public bool IsSaved { get; init; }

    /// <summary>The card together with where it came from, or null while the link has no card.</summary>
    public CardClaim? Claim => CardAt is { } at ? new CardClaim(Card, at, CardAuthorId, CardRestrictions) : null;

    public static StoredLink Of(LinkIdentity identity, DateTimeOffset seenAt)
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
        return link.WithCurrentRules();
    }

    /// <summary>Returns the link with what today's rules read from its URL.</summary>
    public StoredLink WithCurrentRules()
    {
        var bare = CanonicalUrl.Contains('?') ? PageAddress.WithoutQuery(CanonicalUrl) : null;
        return this with
        {
            Kind = KindOf(CanonicalUrl),
            BareId = bare is null || bare == CanonicalUrl ? null : LinkId.OfCanonicalUrl(bare),
            RulesVersion = CurrentRulesVersion,
        };
    }

    /// <summary>Combines two sightings of one link into the better spelling and the later time.</summary>
    public StoredLink CombineWith(StoredLink other)
    {
        var spelling = other.IsBetterSpeltThan(this) ? other : this;
        return this with
        {
            Url = spelling.Url,
            SpellingPenalty = spelling.SpellingPenalty,
            SeenAt = other.SeenAt > SeenAt ? other.SeenAt : SeenAt,
        };
    }

    public StoredLink WithCard(CardClaim? claim) => this with
    {
        Card = claim?.Card ?? Card.Empty,
        CardAt = claim?.At.AsStored(),
        CardAuthorId = claim?.AuthorId,
        CardRestrictions = claim?.Restrictions ?? Restrictions.None,
        HeadlineKey = Walls.IsTitle(claim?.Card.Title) ? null : Title.HeadlineKeyOf(claim?.Card.Title, Site),
    };

    public bool IsBetterSpeltThan(StoredLink other) => SpellingPenalty == other.SpellingPenalty
        ? string.CompareOrdinal(Url, other.Url) < 0
        : SpellingPenalty < other.SpellingPenalty;

    private static LinkKind KindOf(string url)
    {
        if (PathShapes.IsHomePage(url))
        {
            return LinkKind.HomePage;
        }

        return PathShapes.IsProfile(url) ? LinkKind.Profile : LinkKind.Page;
    }

    internal sealed class Table : IEntityTypeConfiguration<StoredLink>
    {
        public void Configure(EntityTypeBuilder<StoredLink> builder)
        {
            builder.Property(link => link.Id).ValueGeneratedNever();
            Card.MapColumns(builder, link => link.Card);
            builder.ComplexProperty(link => link.Byline, Byline.MapColumns);
            builder.Property(link => link.PreviewFailures).HasDefaultValue(0);
            builder.Property(link => link.IsFetched).HasDefaultValue(false);
            builder.Property(link => link.IsSaved).HasDefaultValue(false);
            builder.HasIndex(link => link.PreviewDueAt).HasFilter("preview_due_at IS NOT NULL");
            builder.HasIndex(link => link.MergedInto).HasFilter("merged_into IS NOT NULL");
            builder.HasIndex(link => link.LeadsTo).HasFilter("leads_to IS NOT NULL");
            builder.HasIndex(link => link.BareId).HasFilter("bare_id IS NOT NULL AND merged_into IS NULL");
        }
    }
}
