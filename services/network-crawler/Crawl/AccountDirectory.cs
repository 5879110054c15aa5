using Weir.Internal.V1;
using Weir.NetworkCrawler.Crawl.Members;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>Answers the graph's questions about accounts from the crawl's tables.</summary>
internal sealed class AccountDirectory(CrawlerDb db, NetworkReader networks, Readership readership) : IAccountDirectory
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

    public async Task<ViewerNetwork> GetSecondDegreeAsync(AccountId member, CancellationToken cancellation) =>
        (await networks.ReadAsync(member, cancellation)).SecondDegree;

    public Task NoteReadersAsync(AccountId[] accounts, CancellationToken cancellation) =>
        readership.NoteAsync(accounts, cancellation);
}
