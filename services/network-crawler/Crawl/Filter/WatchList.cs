using Weir.Contracts.Messages;

namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>Proof that the transaction may add to networks: no sweep deletes an account until it has ended.</summary>
internal sealed record WatchListWrite(Transaction Transaction);

/// <summary>
/// Keeps the set of accounts that are in any member's second degree. An account is added with the change that brings it
/// in. One that leaves a network is only noted, and the <see cref="WatchListSweeper"/> finds out if another holds it.
/// </summary>
internal sealed class WatchList(CrawlerDb db, FilterTiers filter, WorkSignal<WatchListSweeper> sweeper)
{
    /// <summary>Writers share this lock. Only the last moment of a sweep takes it alone.</summary>
    public const string LockName = "watch-list";

    private const int AccountsPerEvent = 1000;

    /// <summary>
    /// Call this before taking any other lock. All that follows looks rows up by key, so the rest of the transaction
    /// prefers indexes.
    /// </summary>
    public async Task<WatchListWrite> BeginWritingAsync(Transaction transaction, CancellationToken cancellation)
    {
        await db.ExecuteAsync(
            SqlText.PreferIndexes(
                $"SELECT pg_advisory_xact_lock_shared(hashtextextended(current_schema || {LockName}, 0))"),
            cancellation);
        return new WatchListWrite(transaction);
    }

    /// <param name="accounts">In rising order, so that two writers cannot deadlock.</param>
    public async Task AddAsync(WatchListWrite write, IEnumerable<long> accounts, CancellationToken cancellation)
    {
        long[] ids = [.. accounts];
        if (ids.Length == 0)
        {
            return;
        }

        var added = await db.QueryAsync<string>(
            $"""
            WITH added AS (
                INSERT INTO watched_accounts (id, is_announced) SELECT id, false FROM unnest({ids}) AS id
                ON CONFLICT DO NOTHING RETURNING id)
            SELECT did FROM accounts WHERE id = ANY(ARRAY(SELECT id FROM added))
            """,
            cancellation);
        filter.QueueUpdate(write.Transaction, added);
    }

    /// <summary>Has ingest backfill those of a member's accounts that no network has announced before.</summary>
    /// <param name="accounts">In rising order.</param>
    public async Task AnnounceAsync(
        WatchListWrite write, string member, long[] accounts, int[] sourceCounts, CancellationToken cancellation)
    {
        var announced = await db.QueryAsync<Announced>(
            $"""
            UPDATE watched_accounts w SET is_announced = true
            WHERE id = ANY(ARRAY(
                SELECT id FROM watched_accounts WHERE NOT is_announced AND id = ANY({accounts}) FOR UPDATE SKIP LOCKED))
            RETURNING id, (SELECT did FROM accounts WHERE id = w.id) AS did
            """,
            cancellation);
        var joined = announced.Where(account => account.Did is not null).Select(
            account => new SecondDegreeAccount(account.Did!, sourceCounts[Array.BinarySearch(accounts, account.Id)]));
        foreach (var chunk in joined.OrderByDescending(account => account.SourceCount).Chunk(AccountsPerEvent))
        {
            write.Transaction.Publish(new NetworkChanged(member, chunk));
        }
    }

    /// <param name="isRemoval">See <see cref="Departure.IsRemoval"/>.</param>
    public void NoteDeparture(Transaction transaction, IReadOnlyCollection<long> accounts, bool isRemoval = false)
    {
        if (accounts.Count > 0)
        {
            transaction.ExecuteAtCommit(
                $"INSERT INTO departures (account_ids, is_removal) VALUES ({accounts.ToArray()}, {isRemoval})");
            transaction.SignalAfterCommit(sweeper);
        }
    }

    private sealed record Announced(long Id, string? Did);
}
