using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>
/// Judges links by their shares. A link has no author or label of its own, so without this a link that only a blocked
/// account or a labelled post brought could still be recommended.
/// </summary>
internal sealed class LinkShares(QueryDb db)
{
    /// <summary>A popular link is judged by this many of its shares, which bounds the query.</summary>
    private const int SharesRead = 20;

    /// <summary>Returns the facts by which the visibility policy judges one share.</summary>
    public static ContentFacts FactsOf(Share share, Func<AccountId, AccountFacts> factsOfAccount) => new()
    {
        Sharer = factsOfAccount(share.AccountId),
        SubjectAuthors = [.. new[] { share.ViaId, share.ViaSecondId }.OfType<AccountId>().Select(factsOfAccount)],
        Items = [share.PostId],
        Restrictions = share.Restrictions,
    };

    /// <summary>Returns those of the links that have shares, but none that the audience may see.</summary>
    public async Task<HashSet<LinkId>> FindExcludedAsync(
        LinkId[] links, Audience audience, AccountRestrictions restrictions, CancellationToken cancellation)
    {
        if (links.Length == 0)
        {
            return [];
        }

        var shares = await db.QueryAsync<Share>(
            SqlText.PreferIndexes($"""
                SELECT share.* FROM unnest({links}) AS link (id),
                LATERAL (SELECT * FROM shares WHERE link_id = link.id LIMIT {SharesRead}) share
                """),
            cancellation);
        return shares
            .GroupBy(share => share.LinkId)
            .Where(ofLink => !ofLink.Any(IsAllowed))
            .Select(ofLink => ofLink.Key)
            .ToHashSet();

        bool IsAllowed(Share share) => audience.Allows(FactsOf(share, account => restrictions.FactsOf(account)));
    }
}
