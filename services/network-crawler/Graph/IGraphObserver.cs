using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph;

/// <summary>Is told of changes in the graph, inside the transaction that makes them. The crawl implements it.</summary>
internal interface IGraphObserver
{
    /// <summary>These accounts followed, unfollowed, blocked or unblocked somebody.</summary>
    void OnFollowsOrBlocksChanged(Transaction transaction, IReadOnlyCollection<AccountId> accounts);

    /// <summary>These accounts gained their first follower or lost their last.</summary>
    void OnFirstOrLastFollower(Transaction transaction, IEnumerable<string> dids);

    void OnCreatorEmbeddingDeleted(Transaction transaction, AccountId creator);
}
