using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>The queries with which <see cref="ShareIndex"/> fills its table and follows the change log.</summary>
internal static class ShareLoader
{
    /// <summary>A table that cannot hold every share is filled to this part of its limit.</summary>
    private const double FillLevel = 0.85;

    /// <summary>Sorting millions of shares takes longer than a command is usually given.</summary>
    private static readonly TimeSpan LoadTimeout = TimeSpan.FromMinutes(10);

    public static async Task<ShareTable> ReadAllAsync(QueryDb db, int maxShares, CancellationToken cancellation)
    {
        var usualTimeout = db.Database.GetCommandTimeout();
        db.Database.SetCommandTimeout(LoadTimeout);
        try
        {
            var table = new ShareTable { Horizon = await FindHorizonAsync(db, maxShares, cancellation) };
            await ReadSharesAsync(db, table, cancellation);
            await ReadAccountsAndLinksAsync(db, table, cancellation);
            return table;
        }
        finally
        {
            db.Database.SetCommandTimeout(usualTimeout);
        }
    }

    /// <summary>Finds what was changed by the transactions which <paramref name="snapshot"/> cannot see.</summary>
    public static Task<Changes> ReadChangesAsync(QueryDb db, string snapshot, CancellationToken cancellation)
    {
        // The last condition leaves out rows from a restored backup, whose transaction ids belong to another server.
        FormattableString query = $"""
            WITH unseen AS (
                SELECT account_ids, link_ids, adding_account_ids, added_post_ids FROM share_changes
                WHERE transaction_id >= pg_snapshot_xmin({snapshot}::pg_snapshot)
                    AND NOT pg_visible_in_snapshot(transaction_id, {snapshot}::pg_snapshot)
                    AND transaction_id < pg_snapshot_xmax(pg_current_snapshot()))
            SELECT pg_current_snapshot()::text AS snapshot,
                ARRAY(SELECT DISTINCT unnest(account_ids) FROM unseen) AS accounts,
                ARRAY(SELECT DISTINCT id FROM unseen, LATERAL (
                    SELECT unnest(account_ids) EXCEPT SELECT unnest(adding_account_ids)) rest (id)) AS reloaded,
                ARRAY(SELECT DISTINCT unnest(added_post_ids) FROM unseen) AS added_posts,
                ARRAY(SELECT DISTINCT unnest(link_ids) FROM unseen) AS links
            """;
        return db.QuerySingleAsync<Changes>(query, cancellation);
    }

    /// <summary>Reads the rows that the changes name. It only reads <paramref name="table"/>.</summary>
    public static async Task<ChangedRows> ReadRowsAsync(
        QueryDb db, ShareTable table, Changes changes, CancellationToken cancellation)
    {
        List<Share> shares = [];
        List<Account> accounts = [];
        if (changes.Accounts.Length > 0)
        {
            shares = await ByIndex(
                db.Shares,
                $"""
                SELECT * FROM shares WHERE account_id = ANY({changes.Reloaded})
                UNION ALL
                SELECT * FROM shares WHERE post_id = ANY({changes.AddedPosts}) AND account_id <> ALL({changes.Reloaded})
                """).ToListAsync(cancellation);
            accounts = await ByIndex(db.Accounts, $"SELECT * FROM accounts WHERE id = ANY({changes.Accounts})")
                .ToListAsync(cancellation);
        }

        // A table that has let go of old shares has not read their links, and one of those may be shared again.
        var unknown = shares.Select(share => share.LinkId)
            .Where(link => table.Horizon is not null && table.SlotOf(link) == ShareTable.NoLink);
        LinkId[] ids = [.. changes.Links.Union(unknown)];
        var links = ids.Length == 0 ? [] : await LinksWhere(db, $"id = ANY({ids})").ToListAsync(cancellation);
        return new ChangedRows(accounts, shares.ToLookup(share => share.AccountId), links);
    }

    /// <summary>Returns the time of the newest share that there is no room for, or null if all fit.</summary>
    private static async Task<DateTimeOffset?> FindHorizonAsync(
        QueryDb db, int maxShares, CancellationToken cancellation)
    {
        var room = (int)(maxShares * FillLevel);
        if (await db.Shares.CountAsync(cancellation) <= maxShares)
        {
            return null;
        }

        return await db.Shares.Select(share => (DateTimeOffset?)share.SharedAt)
            .OrderByDescending(time => time)
            .Skip(room)
            .FirstOrDefaultAsync(cancellation);
    }

    // The rows are streamed, so that a million shares are never all in memory as objects.
    private static async Task ReadSharesAsync(QueryDb db, ShareTable table, CancellationToken cancellation)
    {
        var stored = db.Shares.AsNoTracking();
        if (table.Horizon is { } horizon)
        {
            stored = stored.Where(share => share.SharedAt > horizon);
        }

        List<Share> run = [];
        var byAccount = stored.OrderBy(share => share.AccountId).AsAsyncEnumerable();
        await foreach (var share in byAccount.WithCancellation(cancellation))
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
    }

    // These are read after the shares, so that every share's account and link are among them.
    private static async Task ReadAccountsAndLinksAsync(QueryDb db, ShareTable table, CancellationToken cancellation)
    {
        await foreach (var account in db.Accounts.AsNoTracking().AsAsyncEnumerable().WithCancellation(cancellation))
        {
            if (table.ByAccount.TryFind(account.Id, out _) || !IndexedAccount.Of(account).IsOrdinary)
            {
                table.SetAccount(account);
            }
        }

        var links = LinksWhere(db, $"merged_into IS NULL AND (headline_key IS NOT NULL OR kind <> 0)");
        await foreach (var link in links.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            if (table.Horizon is null || table.SlotOf(link.Id) != ShareTable.NoLink)
            {
                table.SetLink(link.Id, link.ToIndexed());
            }
        }
    }

    // This runs several times a second while a backfill grows the tables from nothing.
    private static IQueryable<T> ByIndex<T>(DbSet<T> set, FormattableString query)
        where T : class => set.FromSql(SqlText.Expand(SqlText.PreferIndexes(query))).AsNoTracking();

    private static IQueryable<LinkRow> LinksWhere(QueryDb db, FormattableString condition) =>
        db.Database.SqlQuery<LinkRow>(SqlText.Expand(SqlText.PreferIndexes(
            $"SELECT id, headline_key, hashtext(site) AS site_key, kind FROM links WHERE {condition}")));

    public sealed record LinkRow(LinkId Id, long? HeadlineKey, int SiteKey, LinkKind Kind)
    {
        public IndexedLink ToIndexed() => new(HeadlineKey ?? 0, SiteKey, Kind);
    }

    /// <param name="Snapshot">The snapshot in which the log was read, to be passed to the next read.</param>
    /// <param name="Reloaded">Those of the accounts that have done more than add shares.</param>
    public sealed record Changes(
        string Snapshot, AccountId[] Accounts, AccountId[] Reloaded, PostId[] AddedPosts, LinkId[] Links);

    /// <param name="Shares">All the shares of a reloaded account, and the new ones of any other.</param>
    public sealed record ChangedRows(List<Account> Accounts, ILookup<AccountId, Share> Shares, List<LinkRow> Links);
}
