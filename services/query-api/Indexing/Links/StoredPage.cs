using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>What fetching a link brought. <see cref="Walls"/> decides how far it is believed.</summary>
internal sealed record StoredPage
{
    public LinkId LinkId { get; init; }

    /// <summary>The other link that redirects or a canonical tag led to.</summary>
    public LinkId? LeadsTo { get; init; }

    /// <summary>
    /// Whether the link only forwards to an article, as a short URL does. It then leads there even if that article
    /// shows a wall.
    /// </summary>
    public bool IsForward { get; init; }

    /// <summary>The id of the URL at which the fetch ended, without its query.</summary>
    public LinkId EndsAt { get; init; }

    /// <summary>If an article led to an address unlike its own, the id of its URL without its query.</summary>
    public LinkId? LeapFrom { get; init; }

    /// <summary>The same for all pages of one site that have one title.</summary>
    public long? TitleKey { get; init; }

    /// <summary>Whether other articles have ended at the same address, or at the same title.</summary>
    public bool IsCrowded { get; init; }

    /// <summary>Whether the page has the tags by which articles describe themselves.</summary>
    public bool IsArticle { get; init; }

    public Card Card { get; init; } = Card.Empty;

    public Byline Byline { get; init; } = Byline.Empty;

    public static StoredPage Of(LinkIdentity link, LinkIdentity end, Card card, Byline byline, bool isArticle)
    {
        var leadsElsewhere = link.CanonicalUrl != end.CanonicalUrl;
        var isLeap = leadsElsewhere && SamePage.IsLeap(link, end);
        var startsAt = PageAddress.WithoutQuery(link.CanonicalUrl) ?? link.CanonicalUrl;
        return new StoredPage
        {
            LinkId = LinkId.Of(link),
            LeadsTo = leadsElsewhere ? LinkId.Of(end) : null,
            IsForward = leadsElsewhere && !isLeap && PathShapes.NamesArticle(end.CanonicalUrl),
            EndsAt = LinkId.OfCanonicalUrl(end.CanonicalUrl.Split('?')[0]),
            LeapFrom = isLeap ? LinkId.OfCanonicalUrl(startsAt) : null,
            TitleKey = card.Title is null ? null : NameId.Of($"{end.Site} {card.Title}"),
            IsArticle = isArticle,
            Card = card,
            Byline = byline,
        };
    }

    internal sealed class Table : IEntityTypeConfiguration<StoredPage>
    {
        public void Configure(EntityTypeBuilder<StoredPage> builder)
        {
            builder.HasKey(page => page.LinkId);
            builder.Property(page => page.LinkId).ValueGeneratedNever();
            Card.MapColumns(builder, page => page.Card);
            builder.ComplexProperty(page => page.Byline, Byline.MapColumns);
            builder.HasIndex(page => page.TitleKey).HasFilter("title_key IS NOT NULL");
            builder.HasIndex(page => page.EndsAt).HasFilter("leap_from IS NOT NULL");
        }
    }
}
