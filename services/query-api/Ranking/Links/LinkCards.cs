using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Loads links with the cards that one audience is shown.</summary>
internal sealed class LinkCards(QueryDb db, MemberCards memberCards, PostCards postCards, ShareIndex index)
{
    /// <summary>Returns the facts by which the visibility policy judges a link itself, whoever shared it.</summary>
    public static ContentFacts FactsOf(StoredLink link) => new()
    {
        Items = [link.Id],
        Sites = [link.Site],
        Texts = [link.Card.Title, link.Card.Description],
    };

    /// <summary>
    /// Returns a ranked link with the rest of its story, or null if the audience may see none of them. If it may not
    /// see the link itself, the story's next link takes its place.
    /// </summary>
    public static CountedLink? ToRow(
        LinkId id, LinkSharers sharers, Dictionary<LinkId, StoredLink> stored, Audience audience)
    {
        var allowed = sharers.AlsoAt.Prepend(id)
            .Select(stored.GetValueOrDefault)
            .OfType<StoredLink>()
            .Where(link => audience.Allows(FactsOf(link) with { IsSharedByFollow = sharers.FirstDegree > 0 }))
            .ToList();
        return allowed.Count == 0 ? null : new CountedLink(allowed[0], sharers, allowed[1..]);
    }

    public async Task<Dictionary<LinkId, StoredLink>> LoadAsync(
        LinkId[] ids, Audience audience, CancellationToken cancellation)
    {
        if (ids.Length == 0)
        {
            return [];
        }

        var links = await db.Links.AsNoTracking()
            .Where(link => ids.Contains(link.Id))
            .ToDictionaryAsync(link => link.Id, cancellation);
        await ReplaceExcludedCardsAsync(links, audience, cancellation);

        LinkId[] untitled = [.. links.Values.Where(link => link.Card.Title is null).Select(link => link.Id)];
        if (untitled.Length > 0 && audience.Viewer.Id is { } viewer)
        {
            foreach (var own in await memberCards.FindAsync(viewer, untitled, cancellation))
            {
                links[own.LinkId] = links[own.LinkId] with { Card = own.Card };
            }
        }

        return links;
    }

    /// <summary>
    /// Finds the links behind URLs, in any spelling and through any merge, keyed by the URL as given.
    /// </summary>
    public async Task<Dictionary<string, StoredLink>> FindAsync(
        IEnumerable<string> urls, Audience audience, CancellationToken cancellation)
    {
        Dictionary<string, LinkIdentity> identities = [];
        foreach (var url in urls)
        {
            if (!identities.ContainsKey(url) && LinkIdentity.Of(url) is { } identity)
            {
                identities.Add(url, identity);
            }
        }

        // A spelling that nobody has posted may still be known to stand for a page that somebody has.
        var idsByUrl = identities.ToDictionary(
            url => url.Key, url => (Own: LinkId.Of(url.Value), OfPage: LinkId.Of(PageAddress.Of(url.Value))));
        var links = await LoadAsync(
            [.. idsByUrl.Values.SelectMany(ids => new[] { ids.Own, ids.OfPage }).Distinct()], audience, cancellation);
        var targetIds = links.Values.Select(link => link.MergedInto).OfType<LinkId>();
        var targets = await LoadAsync([.. targetIds], audience, cancellation);

        Dictionary<string, StoredLink> found = [];
        foreach (var (url, ids) in idsByUrl)
        {
            if (links.TryGetValue(ids.Own, out var link) || links.TryGetValue(ids.OfPage, out link))
            {
                found[url] = link.MergedInto is { } target ? targets.GetValueOrDefault(target, link) : link;
            }
        }

        return found;
    }

    /// <summary>
    /// Others may share a link whose card came with a post that this audience may not see. The card is then chosen
    /// again from the posts that it may see. If the post only filled gaps in the page's card, the title is left.
    /// </summary>
    private async Task ReplaceExcludedCardsAsync(
        Dictionary<LinkId, StoredLink> links, Audience audience, CancellationToken cancellation)
    {
        var excluded = links.Values.Where(link => link.Claim is { } claim && !IsAllowed(claim)).ToList();
        if (excluded.Count == 0)
        {
            return;
        }

        var posted = await postCards.ReadAsync([.. excluded.Select(link => link.Id)], cancellation);
        foreach (var link in excluded)
        {
            var elected = CardRule.Elect(posted[link.Id].Select(card => card.Claim).Where(IsAllowed), link.Site);
            var page = link.Claim!.IsFromPage ? new Card(link.Card.Title) : null;
            links[link.Id] = link.WithCard(CardRule.Choose(page, elected, link.Site));
        }

        bool IsAllowed(CardClaim claim)
        {
            var facts = new ContentFacts
            {
                Creator = index.LastRestrictions.FactsOf(claim.AuthorId),
                Restrictions = claim.Restrictions,
            };
            return (audience.Policy.ReasonsAgainst(facts) & ~(Exclusions.Mutes | Exclusions.FollowersOnly)) == 0;
        }
    }
}
