using Weir.Internal.V1;
using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Finds the links that a site and a search narrow a ranking to.</summary>
internal sealed class LinkSearch(QueryDb db, ShareIndex index, ReaderService.ReaderServiceClient crawler)
{
    /// <summary>
    /// Each term that is looked for in shares costs a scan of the posts. Any others must be in the card.
    /// </summary>
    private const int MaxTermsInShares = 5;

    /// <summary>For each term, the latest this many matching shares are looked at.</summary>
    private const int MaxShares = 20_000;

    /// <summary>
    /// Finds the links that are on the domain or below it, and have all the terms in their card or URL.
    /// </summary>
    public async Task<HashSet<LinkId>> InCardsAsync(string? domain, string[] terms, CancellationToken cancellation)
    {
        var isOnDomain = SqlText.Raw("true");
        if (domain is not null)
        {
            var suffix = $".{domain}";
            isOnDomain = $"(site = {domain} OR right(site, {suffix.Length}) = {suffix})";
        }

        var hasAllTerms = SqlText.Raw("true");
        if (terms.Length > 0)
        {
            // ICU's collation folds case in every script, whatever locale the database was made with.
            string[] patterns = [.. terms.Select(LikePatternOf)];
            hasAllTerms = $"""
                lower(concat_ws(' ', title, description, url) COLLATE "und-x-icu") LIKE ALL ({patterns})
                """;
        }

        var links = await db.QueryAsync<LinkId>(
            $"SELECT id FROM links WHERE {isOnDomain} AND {hasAllTerms}", cancellation);
        return [.. links];
    }

    /// <summary>Does the same, but a term may also be in a sharer's name or in what they wrote.</summary>
    public async Task<HashSet<LinkId>> InCardsAndSharesAsync(
        string? domain, string[] terms, LinkQuery query, CancellationToken cancellation)
    {
        var cardTerms = terms.Skip(MaxTermsInShares).ToArray();
        var found = domain is null && cardTerms.Length == 0
            ? null
            : await InCardsAsync(domain, cardTerms, cancellation);
        foreach (var term in terms.Take(MaxTermsInShares))
        {
            var withTerm = await InCardsAsync(domain: null, [term], cancellation);
            withTerm.UnionWith(await InSharesAsync(term, query, cancellation));
            withTerm.IntersectWith(found ?? withTerm);
            found = withTerm;
        }

        return found ?? [];
    }

    private static string LikePatternOf(string term) =>
        $"%{term.Replace(@"\", @"\\").Replace("%", @"\%").Replace("_", @"\_")}%";

    /// <summary>Only a share that the query counts may match. Any other would give its words away.</summary>
    private async Task<IEnumerable<LinkId>> InSharesAsync(string term, LinkQuery query, CancellationToken cancellation)
    {
        var named = await crawler.FindAccountsAsync(
            new FindAccountsRequest { Text = term.TrimStart('@') is { Length: > 0 } name ? name : term },
            cancellationToken: cancellation);

        // A Mastodon account is known by a URL. Its posts are one member's, and are not searched.
        var shares = await db.QueryAsync<Share>(
            $"""
            SELECT share.* FROM shares share
            JOIN posts post ON post.id = share.post_id
            JOIN accounts author ON author.id = share.account_id
            WHERE share.shared_at >= {query.Since} AND author.did NOT LIKE 'http%'
                AND (share.account_id = ANY({named.Accounts.ToArray()})
                    OR lower(post.text COLLATE "und-x-icu") LIKE {LikePatternOf(term)})
            ORDER BY share.shared_at DESC LIMIT {MaxShares}
            """,
            cancellation);
        var restrictions = await index.RestrictionsAsync(cancellation);
        return shares
            .Where(share => query.Covers(share.AccountId, query.DegreeOf(share.AccountId)))
            .Where(share => query.Audience.Allows(LinkShares.FactsOf(share, account => restrictions.FactsOf(account))))
            .Select(share => share.LinkId);
    }
}
