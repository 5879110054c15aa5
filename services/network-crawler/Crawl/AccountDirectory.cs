using Weir.NetworkCrawler.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>Answers the graph's questions about accounts from the crawl's tables.</summary>
internal sealed class AccountDirectory(CrawlerDb db) : IAccountDirectory
{
    public Task<List<AccountId>> FindMembersAndFollowsAsync(AccountId[] accounts, CancellationToken cancellation) =>
        db.QueryAsync<AccountId>(
            SqlText.PreferIndexes(
                $"""
                SELECT account FROM unnest({accounts}) AS account
                WHERE EXISTS (SELECT FROM members WHERE id = account)
                    OR EXISTS (SELECT FROM members m JOIN edges e
                        ON (e.from_id, e.kind, e.to_id) = (m.id, {RelationshipKind.Follows}, account))
                """),
            cancellation);

    public Task<List<AccountErasure>> FindErasuresAsync(AccountId[] accounts, CancellationToken cancellation) =>
        db.QueryAsync<AccountErasure>(
            SqlText.PreferIndexes(
                $"SELECT id, erased_at FROM accounts WHERE id = ANY({accounts}) AND erased_at IS NOT NULL"),
            cancellation);

    public Task<List<SecondDegreeEntry>> GetSecondDegreeAsync(AccountId member, CancellationToken cancellation) =>
        db.NetworkEntries.Where(entry => entry.MemberId == member)
            .OrderBy(entry => entry.AccountId)
            .Select(entry => new SecondDegreeEntry(entry.AccountId, entry.SourceCount))
            .ToListAsync(cancellation);

    public Task<List<SourceList>> GetSourceListsAsync(AccountId member, CancellationToken cancellation) =>
        db.QueryAsync<SourceList>(
            SqlText.PreferIndexes(
                $"""
                SELECT list.account_id AS id, list.followed
                FROM edges edge JOIN follow_lists list ON list.account_id = edge.to_id
                WHERE edge.from_id = {member} AND edge.kind = {RelationshipKind.Follows}
                """),
            cancellation);
}
