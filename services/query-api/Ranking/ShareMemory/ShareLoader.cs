using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>The queries with which <see cref="ShareIndex"/> fills its table and follows the change log.</summary>
internal static class ShareLoader
{
    public static async Task<ShareTable> ReadAllAsync(QueryDb db, CancellationToken cancellation)
    {
        var table = new ShareTable();

        // The rows are streamed, so that a million shares are never all in memory as objects.
        List<Share> run = [];
        var shares = db.Shares.AsNoTracking().OrderBy(share => share.AccountId).AsAsyncEnumerable();
        await foreach (var share in shares.WithCancellation(cancellation))
        {
            if (run.Count > 0 && run[0].AccountId != share.AccountId)
            {
                table.SetShares(run[0].AccountId, run);
                run.Clear();
            }

            run.Add(share);
        }

        if (run.Count > 0)
        {
            table.SetShares(run[0].AccountId, run);
        }

        // Accounts are read second, so that every share's account is among them.
        await foreach (var account in db.Accounts.AsNoTracking().AsAsyncEnumerable().WithCancellation(cancellation))
        {
            table.SetAccount(account);
        }

        var links = LinksWhere(db, $"merged_into IS NULL AND (headline_key IS NOT NULL OR kind <> 0)");
        await foreach (var link in links.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            table.SetLink(link.Id, link.ToIndexed());
        }

        return table;
    }

    /// <summary>
    /// Finds the accounts and links that were changed by transactions which <paramref name="snapshot"/> cannot see.
    /// </summary>
    public static Task<Changes> ReadChangesAsync(QueryDb db, string snapshot, CancellationToken cancellation)
    {
        // The last condition leaves out rows from a restored backup, whose transaction ids belong to another server.
        FormattableString query = $"""
            WITH unseen AS (
                SELECT account_ids, link_ids FROM share_changes
                WHERE transaction_id >= pg_snapshot_xmin({snapshot}::pg_snapshot)
                    AND NOT pg_visible_in_snapshot(transaction_id, {snapshot}::pg_snapshot)
                    AND transaction_id < pg_snapshot_xmax(pg_current_snapshot()))
            SELECT pg_current_snapshot()::text AS snapshot,
                ARRAY(SELECT DISTINCT unnest(account_ids) FROM unseen) AS accounts,
                ARRAY(SELECT DISTINCT unnest(link_ids) FROM unseen) AS links
            """;
        return db.QuerySingleAsync<Changes>(query, cancellation);
    }

    public static async Task<(List<Account> Accounts, ILookup<AccountId, Share> Shares)> ReadAccountsAsync(
        QueryDb db, AccountId[] ids, CancellationToken cancellation)
    {
        // This runs several times a second while a backfill grows both tables from nothing.
        var shares = await db.Shares
            .FromSql(SqlText.Expand(SqlText.PreferIndexes($"SELECT * FROM shares WHERE account_id = ANY({ids})")))
            .AsNoTracking()
            .ToListAsync(cancellation);
        var accounts = await db.Accounts
            .FromSql(SqlText.Expand(SqlText.PreferIndexes($"SELECT * FROM accounts WHERE id = ANY({ids})")))
            .AsNoTracking()
            .ToListAsync(cancellation);
        return (accounts, shares.ToLookup(share => share.AccountId));
    }

    public static async Task<List<LinkRow>> ReadLinksAsync(QueryDb db, LinkId[] ids, CancellationToken cancellation) =>
        ids.Length == 0 ? [] : await LinksWhere(db, $"id = ANY({ids})").ToListAsync(cancellation);

    private static IQueryable<LinkRow> LinksWhere(QueryDb db, FormattableString condition) =>
        db.Database.SqlQuery<LinkRow>(SqlText.Expand(SqlText.PreferIndexes(
            $"SELECT id, headline_key, hashtext(site) AS site_key, kind FROM links WHERE {condition}")));

    public sealed record LinkRow(LinkId Id, long? HeadlineKey, int SiteKey, LinkKind Kind)
    {
        public IndexedLink ToIndexed() => new(HeadlineKey ?? 0, SiteKey, Kind);
    }

    /// <param name="Snapshot">The snapshot in which the log was read, to be passed to the next read.</param>
    public sealed record Changes(string Snapshot, AccountId[] Accounts, LinkId[] Links);
}
