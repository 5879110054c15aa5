using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Whose shares count in a source, and for a custom feed, which links its posts have.</summary>
internal sealed record SourceScope(IdSet<AccountId> Accounts, HashSet<LinkId>? Links);

/// <summary>Loads the scope of a source for a reader who may read it.</summary>
internal sealed class SourceScopes(QueryDb db)
{
    public async Task<SourceScope> LoadAsync(string source, Reader reader, CancellationToken cancellation)
    {
        // Anyone can work out a source's id, so another member's must look like one that does not exist.
        var id = SourceId.Parse(source) ?? default;
        var stored = await (
                from subscription in db.Subscriptions
                join copy in db.Sources on subscription.SourceId equals copy.Id
                where subscription.SourceId == id && !subscription.IsMute
                where reader.Did == null || subscription.Member == reader.Did
                    || subscription.Member == Subscription.Operator
                select copy)
            .AsNoTracking()
            .FirstOrDefaultAsync(cancellation)
            ?? throw RpcErrors.NotFound("There is no such source. It may have been removed.");

        var accounts = await db.QueryAsync<long>(
            $"SELECT DISTINCT account_id FROM source_items WHERE source_id = {id} AND did IS NOT NULL ORDER BY 1",
            cancellation);
        return new SourceScope(
            new IdSet<AccountId>(accounts), stored.IsList ? null : await LinksOfAsync(id, cancellation));
    }

    private async Task<HashSet<LinkId>> LinksOfAsync(SourceId feed, CancellationToken cancellation) =>
    [
        .. await db.QueryAsync<LinkId>(
            $"SELECT link_id FROM source_items JOIN shares ON post_id = record_id WHERE source_id = {feed}",
            cancellation),
    ];
}
