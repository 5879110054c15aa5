using Weir.Internal.V1;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Graph;

/// <summary>
/// Reads the parts of the graph around viewers from network-crawler, and caches those that every ranking walks.
/// <see cref="ViewerStore.OpenAsync"/> evicts the stale ones, so a query must call that first.
/// </summary>
internal sealed class Neighborhoods(ViewerStore viewers, CandidateService.CandidateServiceClient crawler)
{
    public const int DefaultEdgesPerNode = 100;
    public const int RecentItemsPerAccount = 50;

    private const int SimilarItemsPerItem = 100;

    // A follow weighs what the account's interaction with the followed does, so new weights evict follows too.
    private readonly GraphCache<Neighbors> _follows =
        viewers.CreateCache<Neighbors>(neighbors => neighbors.Bytes, GraphPart.Edges, GraphPart.Weights);

    private readonly GraphCache<Neighbors> _engagements =
        viewers.CreateCache<Neighbors>(neighbors => neighbors.Bytes, GraphPart.Weights);

    private readonly GraphCache<Neighbors> _similarItems =
        viewers.CreateCache<Neighbors>(neighbors => neighbors.Bytes, GraphPart.SimilarItems);

    /// <summary>Returns each node's heaviest edges of one kind, heaviest first.</summary>
    public async Task<IReadOnlyList<Neighbors>> HeaviestAsync(
        RelationshipKind kind, IReadOnlyList<NodeId> nodes, int limit)
    {
        if (kind == RelationshipKind.Follows && limit == DefaultEdgesPerNode)
        {
            return await _follows.GetManyAsync(nodes, missing => FetchHeaviestAsync(kind, missing, limit));
        }

        return await FetchHeaviestAsync(kind, nodes, limit);
    }

    /// <summary>Returns the items that each account last engaged with, and its affinity to them.</summary>
    public Task<Neighbors[]> RecentEngagementsAsync(IReadOnlyList<NodeId> accounts) =>
        _engagements.GetManyAsync(accounts, async missing =>
        {
            var request = new GetRecentEngagementsRequest
            {
                Accounts = { missing.ToFields() },
                Limit = RecentItemsPerAccount,
            };
            return ToNeighbors(await crawler.GetRecentEngagementsAsync(request), RelationshipKind.EngagementAffinity);
        });

    /// <summary>Returns the items that the same accounts engaged with.</summary>
    public ValueTask<Neighbors> SimilarItemsAsync(ItemId item) =>
        _similarItems.GetAsync(item, () => FetchSimilarAsync(Likeness.ItemEngagement, item, SimilarItemsPerItem));

    public async Task<Neighbors> FetchSimilarAsync(Likeness likeness, NodeId node, int limit)
    {
        var similar = await crawler.GetSimilarAsync(
            new GetSimilarRequest { Likeness = likeness, Id = node.Value, Limit = limit });
        return ToNeighbors(similar, DateTimeOffset.UnixEpoch, decayKind: null);
    }

    private static Neighbors[] ToNeighbors(WeightedLists lists, RelationshipKind? decayKind)
    {
        var asOf = DateTimeOffset.FromUnixTimeMilliseconds(lists.AsOf);
        return [.. lists.Lists.Select(list => ToNeighbors(list, asOf, decayKind))];
    }

    private static Neighbors ToNeighbors(WeightedList list, DateTimeOffset asOf, RelationshipKind? decayKind) =>
        new(list.Ids.ToIds<NodeId>(), [.. list.Weights], asOf, decayKind);

    private async Task<IReadOnlyList<Neighbors>> FetchHeaviestAsync(
        RelationshipKind kind, IEnumerable<NodeId> nodes, int limit)
    {
        var request = new GetHeaviestEdgesRequest { Kind = kind, Accounts = { nodes.ToFields() }, Limit = limit };
        var decays = kind
            is RelationshipKind.Follows or RelationshipKind.InteractionWeight or RelationshipKind.EngagementAffinity;
        return ToNeighbors(await crawler.GetHeaviestEdgesAsync(request), decays ? kind : null);
    }
}
