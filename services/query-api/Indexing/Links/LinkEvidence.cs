using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// All that is stored about one link, and the pure rules that decide from it which page the link is and which card
/// it shows.
/// </summary>
internal sealed class LinkEvidence
{
    private readonly StoredPage? _page;
    private readonly IReadOnlyList<PostCard> _cards;
    private readonly ElectedCard? _elected;
    private readonly bool _isWall;

    public LinkEvidence(StoredLink link, StoredPage? page, IReadOnlyList<PostCard> cards)
    {
        Link = link;
        _page = page;
        _cards = cards;
        _elected = CardRule.Elect(cards.Select(card => card.Claim), link.Site);
        _isWall = page is not null && Walls.IsWall(link, page, _elected);
    }

    public StoredLink Link { get; }

    /// <summary>Links that differ only in their query have the same family.</summary>
    public LinkId Family => Link.BareId ?? Link.Id;

    private StoredPage? BelievedPage => _isWall ? null : _page;

    private Title? PageTitle => BelievedPage?.Card.Title is { } title ? Title.Of(title, Link.Site) : null;

    /// <summary>Returns the link's page according to the site rules, or null if that is the link itself.</summary>
    public LinkIdentity? PageByRules()
    {
        var page = LinkIdentity.Of(Link.Url) is { } link ? PageAddress.Of(link) : null;
        if (page is null || page.CanonicalUrl == Link.CanonicalUrl)
        {
            return null;
        }

        // The page's spelling is made from the link's, and is trusted no further.
        var distrust = Link.SpellingPenalty < LinkMention.UntrustedSpellingPenalty
            ? 0
            : LinkMention.UntrustedSpellingPenalty;
        return page with { SpellingPenalty = page.SpellingPenalty + distrust };
    }

    /// <summary>Returns where the link's fetch led, unless it ran into a wall.</summary>
    public LinkId? PageByFetch() => !_isWall || _page!.IsForward ? _page?.LeadsTo : null;

    /// <summary>Returns the plainest link of its family that has the same specific title, if that is another.</summary>
    public LinkId? PageByTitle(IEnumerable<LinkEvidence> family)
    {
        var plainest = this;
        foreach (var relative in family)
        {
            if (relative.IsPlainerThan(plainest) && HasSameTitleAs(relative))
            {
                plainest = relative;
            }
        }

        return plainest == this ? null : plainest.Link.Id;
    }

    /// <summary>Returns the link with the card, the byline and the gift URL that it should show.</summary>
    public StoredLink Revised()
    {
        // Anyone can make a URL that redirects to an article, so a gift is offered only from the article's own site.
        var gift = _cards
            .Where(card => card.GiftUrl is not null && card.Restrictions == Restrictions.None)
            .Where(card => LinkIdentity.Of(card.GiftUrl)?.Site == Link.Site)
            .OrderByDescending(card => card.CreatedAt)
            .ThenBy(card => card.GiftUrl, StringComparer.Ordinal)
            .FirstOrDefault();
        var link = Link.RulesVersion == StoredLink.CurrentRulesVersion ? Link : Link.WithCurrentRules();
        return link.WithCard(CardRule.Choose(BelievedPage?.Card, _elected, Link.Site)) with
        {
            Byline = BelievedPage?.Byline ?? Byline.Empty,
            GiftUrl = gift?.GiftUrl,
        };
    }

    private bool IsPlainerThan(LinkEvidence other) =>
        (Link.BareId is null) == (other.Link.BareId is null) ? Link.IsBetterSpeltThan(other.Link) : Link.BareId is null;

    /// <summary>Where both pages have been read, they decide. Otherwise a card may speak for its page.</summary>
    private bool HasSameTitleAs(LinkEvidence other) => PageTitle is { } mine && other.PageTitle is { } theirs
        ? mine.IsSpecific && mine.Key == theirs.Key
        : SpecificTitles().Intersect(other.SpecificTitles()).Any();

    private IEnumerable<string> SpecificTitles()
    {
        var page = PageTitle;
        if (page is { IsSpecific: true })
        {
            yield return page.Key;
        }

        if (_elected is { Title.IsSpecific: true } card
            && !Walls.IsTitle(card.Claim.Card.Title)
            && (page is null || !card.Title.IsContradictedBy(page)))
        {
            yield return card.Title.Key;
        }
    }
}
