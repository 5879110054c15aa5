using Weir.NetworkCrawler.Crawl.Members;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>
/// Takes the accounts that no network holds any more off the <see cref="WatchList"/>. That means reading every network,
/// so it rests between sweeps. An account that is watched for a little too long does no harm.
/// </summary>
internal sealed class WatchListSweeper(
    CrawlerDb db, NetworkStore networks, FilterTiers filter, AccountReleaser releaser, TimeProvider clock) : IWorker
{
    private const int MaxAccountsPerSweep = 500_000;
    private const int MaxDeparturesPerSweep = 10_000;
    private const int NetworksPerRead = 20;

    /// <summary>The rest after a sweep, for each account in each network. It is some 50 times the work.</summary>
    private static readonly TimeSpan RestPerAccount = TimeSpan.FromMicroseconds(5);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var departures = await db.QueryByIndexAsync<Departure>(
            $"""
            SELECT id, account_ids, is_removal FROM (
                SELECT *, sum(cardinality(account_ids)) OVER (ORDER BY id) - cardinality(account_ids) AS earlier
                FROM departures ORDER BY id LIMIT {MaxDeparturesPerSweep}) oldest
            WHERE earlier < {MaxAccountsPerSweep}
            """,
            cancellation);
        if (departures.Count == 0)
        {
            return false;
        }

        // The long search takes no lock. Under the lock, only the networks that changed meanwhile are read again.
        var unheld = departures.SelectMany(departure => departure.AccountIds).ToHashSet();
        var searched = await VersionsAsync(cancellation);
        await RemoveHeldAsync(unheld, searched, cancellation);
        await db.InTransactionAsync(
            async transaction =>
            {
                await transaction.LockAsync(WatchList.LockName, cancellation);
                await RemoveHeldAsync(unheld, (await VersionsAsync(cancellation)).Except(searched), cancellation);
                await UnwatchAsync(transaction, departures, unheld, cancellation);
            },
            cancellation);

        var accounts = await db.Members.Where(member => !member.IsDormant)
            .SumAsync(member => (long)member.SecondDegree, cancellation);
        await Task.Delay(RestPerAccount * accounts, clock, cancellation);
        return true;
    }

    private Task<List<NetworkVersion>> VersionsAsync(CancellationToken cancellation) =>
        db.QueryAsync<NetworkVersion>($"SELECT member_id, version FROM networks", cancellation);

    private async Task RemoveHeldAsync(
        HashSet<long> accounts, IEnumerable<NetworkVersion> holders, CancellationToken cancellation)
    {
        var chunks = holders.Select(network => network.MemberId).Chunk(NetworksPerRead);
        foreach (var members in chunks.TakeWhile(_ => accounts.Count > 0))
        {
            foreach (var held in await networks.AccountsOfAsync(members, cancellation))
            {
                accounts.ExceptWith(held);
            }
        }
    }

    private async Task UnwatchAsync(
        Transaction transaction, List<Departure> departures, HashSet<long> unheld, CancellationToken cancellation)
    {
        var unwatched = await db.QueryAsync<string>(
            $"""
            WITH done AS (DELETE FROM departures WHERE id = ANY({departures.ConvertAll(departure => departure.Id)})),
            unwatched AS (DELETE FROM watched_accounts WHERE id = ANY({unheld.ToArray()}) RETURNING id)
            SELECT did FROM accounts WHERE id = ANY(ARRAY(SELECT id FROM unwatched))
            """,
            cancellation);
        filter.QueueUpdate(transaction, unwatched);

        var removed = departures.Where(departure => departure.IsRemoval)
            .SelectMany(departure => departure.AccountIds)
            .ToHashSet();
        string[] released = [.. unwatched.Where(did => removed.Contains(AccountId.Of(did).Value))];
        if (released.Length > 0)
        {
            await releaser.ReleaseAsync(transaction, released, unlisted: [], cancellation);
        }
    }

    private sealed record NetworkVersion(AccountId MemberId, long Version);
}
