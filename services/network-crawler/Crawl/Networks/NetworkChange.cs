using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>A note that these accounts' follows changed, so the networks built on them are stale.</summary>
internal sealed class NetworkChange
{
    public long Id { get; init; }

    public required long[] AccountIds { get; init; }

    /// <summary>Has the networks built on these accounts derived again, once the transaction commits.</summary>
    public static void Record(Transaction transaction, IReadOnlyCollection<AccountId> accounts)
    {
        if (accounts.Count > 0)
        {
            transaction.ExecuteAtCommit($"INSERT INTO network_changes (account_ids) VALUES ({accounts})");
        }
    }
}
