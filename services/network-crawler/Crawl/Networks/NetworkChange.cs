using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>
/// A note that these accounts' edges have changed, or that their crawl has moved on. It makes their own networks
/// stale, and those of the members whose crawl may be waiting for them.
/// </summary>
internal sealed class NetworkChange
{
    public long Id { get; init; }

    public required long[] AccountIds { get; init; }

    /// <summary>Stores the note when the transaction commits.</summary>
    public static void Record(Transaction transaction, IReadOnlyCollection<AccountId> accounts)
    {
        if (accounts.Count > 0)
        {
            transaction.ExecuteAtCommit($"INSERT INTO network_changes (account_ids) VALUES ({accounts})");
        }
    }
}
