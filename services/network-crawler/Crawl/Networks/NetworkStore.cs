using Weir.Contracts.Messages;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>
/// Reads and writes stored networks and their adjustments, and tells query-api of each change. A writer must hold the
/// lock on the member's row.
/// </summary>
internal sealed class NetworkStore(CrawlerDb db, ViewerChangeLog changeLog, TimeProvider clock)
{
    /// <summary>Returns null if the member has no network that this release derived.</summary>
    public async Task<CurrentNetwork?> FindAsync(AccountId member, CancellationToken cancellation)
    {
        var stored = await db.QueryByIndexAsync<StoredNetwork>(
            $"SELECT * FROM networks WHERE member_id = {member} AND min_sources > 0", cancellation);
        if (stored is not [var network])
        {
            return null;
        }

        var adjustments = await db.QueryByIndexAsync<NetworkAdjustment>(
            $"SELECT * FROM network_adjustments WHERE member_id = {member}", cancellation);
        return NetworkPacking.Unpack(network, adjustments);
    }

    /// <summary>Returns the accounts that each member's network holds, with its reserve.</summary>
    public async Task<List<IEnumerable<long>>> AccountsOfAsync(AccountId[] members, CancellationToken cancellation)
    {
        var rows = await db.QueryAsync<AccountsRow>(
            SqlText.PreferIndexes(
                $"""
                SELECT accounts,
                    ARRAY(SELECT account_id FROM network_adjustments a
                        WHERE a.member_id = n.member_id AND source_count > 0) AS added,
                    ARRAY(SELECT account_id FROM network_adjustments a
                        WHERE a.member_id = n.member_id AND source_count = 0) AS dropped
                FROM networks n WHERE member_id = ANY({members})
                """),
            cancellation);
        return rows.ConvertAll(row =>
        {
            var dropped = row.Dropped.ToHashSet();
            return row.Accounts.Where(id => !dropped.Contains(id)).Concat(row.Added);
        });
    }

    /// <summary>Stores a network that was derived whole, and returns the accounts of the one before.</summary>
    public async Task<HashSet<long>> ReplaceAsync(
        Transaction transaction, string did, StoredNetwork network, CancellationToken cancellation)
    {
        var before = await DeleteAsync(transaction, did, cancellation);
        await db.ExecuteAsync(
            $"""
            INSERT INTO networks (
                member_id, accounts, source_counts, paths, min_sources, cap, threshold, unstored, derived_at, version)
            VALUES (
                {network.MemberId}, {network.Accounts}, {network.SourceCounts}, {network.Paths}, {network.MinSources},
                {network.Cap}, {network.Threshold}, {network.Unstored}, {clock.GetUtcNow()}, nextval('versions'))
            """,
            cancellation);
        return before;
    }

    /// <summary>Deletes a member's network, and returns its accounts.</summary>
    public async Task<HashSet<long>> DeleteAsync(Transaction transaction, string did, CancellationToken cancellation)
    {
        var member = AccountId.Of(did);
        var before = await AccountsOfAsync([member], cancellation);
        await db.ExecuteAsync(
            $"""
            DELETE FROM networks WHERE member_id = {member};
            DELETE FROM network_adjustments WHERE member_id = {member}
            """,
            cancellation);
        AnnounceChange(transaction, [did]);
        return [.. before.SelectMany(accounts => accounts)];
    }

    /// <param name="dids">The members that the adjustments belong to.</param>
    public void Adjust(Transaction transaction, List<string> dids, IEnumerable<NetworkAdjustment> adjustments)
    {
        var rows = BulkRows.Of(adjustments);
        transaction.ExecuteAtCommit(
            $"""
            INSERT INTO network_adjustments ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (member_id, account_id) DO UPDATE SET {rows.SetAllExcept("member_id", "account_id")};
            UPDATE networks SET version = nextval('versions') WHERE member_id = ANY({dids.ConvertAll(AccountId.Of)})
            """);
        AnnounceChange(transaction, dids);
    }

    private void AnnounceChange(Transaction transaction, List<string> dids)
    {
        foreach (var did in dids)
        {
            transaction.Publish(new NetworkChanged(did, []));
        }

        transaction.AfterCommit(() => changeLog.AppendAsync(GraphPart.Network, dids.Select(AccountId.Of)));
    }

    private sealed record AccountsRow(long[] Accounts, long[] Added, long[] Dropped);
}
