using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Graph;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>Keeps networks, the DID filter and hashed embeddings in step with changes in the graph.</summary>
internal sealed class GraphObserver(FilterTiers filter) : IGraphObserver
{
    public void OnFollowsOrBlocksChanged(Transaction transaction, IReadOnlyCollection<AccountId> accounts) =>
        NetworkChange.Record(transaction, accounts);

    public void OnFirstOrLastFollower(Transaction transaction, IEnumerable<string> dids) =>
        filter.QueueUpdate(transaction, dids);

    // A crawled account that loses an app's embedding gets its hashed one back.
    public void OnCreatorEmbeddingDeleted(Transaction transaction, AccountId creator) =>
        transaction.ExecuteAtCommit($"UPDATE follow_lists SET is_embedded = false WHERE account_id = {creator}");
}
