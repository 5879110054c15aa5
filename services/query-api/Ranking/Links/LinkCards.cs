using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Loads links with the cards that one audience is shown.</summary>
internal sealed class LinkCards(QueryDb db, MemberCards memberCards)
{
    /// <summary>Returns the facts by which the visibility policy judges a link itself, whoever shared it.</summary>
    public static ContentFacts FactsOf(StoredLink link) => new()
    {
        Items = [link.Id],
        Sites = [link.Site],
        Texts = [link.Card.Title, link.Card.Description],
    };

    public async Task<Dictionary<LinkId, StoredLink>> LoadAsync(
        LinkId[] ids, Audience audience, CancellationToken cancellation)
    {
        if (ids.Length == 0)
        {
            return [];
        }

        var links = await db.Links.AsNoTracking()
            .Where(link => ids.Contains(link.Id))
            .ToDictionaryAsync(link => link.Id, link => WithoutBlockedAuthor(link, audience), cancellation);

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
        Dictionary<string, LinkId> idsByUrl = [];
        foreach (var url in urls)
        {
            if (!idsByUrl.ContainsKey(url) && LinkIdentity.Of(url) is { } identity)
            {
                idsByUrl.Add(url, LinkId.Of(identity));
            }
        }

        var links = await LoadAsync([.. idsByUrl.Values], audience, cancellation);
        var targetIds = links.Values.Select(link => link.MergedInto).OfType<LinkId>();
        var targets = await LoadAsync([.. targetIds], audience, cancellation);

        Dictionary<string, StoredLink> found = [];
        foreach (var (url, id) in idsByUrl)
        {
            if (links.TryGetValue(id, out var link))
            {
                found[url] = link.MergedInto is { } target ? targets.GetValueOrDefault(target, link) : link;
            }
        }

        return found;
    }

    /// <summary>
    /// Others may share a link whose card came with a blocked account's post. It is shown without that card.
    /// </summary>
    private static StoredLink WithoutBlockedAuthor(StoredLink link, Audience audience)
    {
        if (link.Claim is not { AuthorId: { } author } claim)
        {
            return link;
        }

        var reasons = audience.Policy.ReasonsAgainst(new ContentFacts { Creator = new AccountFacts(author) });
        return reasons.HasFlag(Exclusions.BlockedAccount)
            ? link with { Card = CardRule.WithoutAuthorsPart(claim) }
            : link;
    }
}
