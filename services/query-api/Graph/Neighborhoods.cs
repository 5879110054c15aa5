using Weir.Internal.V1;
using Weir.QueryApi.Viewers;
using Weir.Shared.Coordination;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.QueryApi.Graph;

/// <summary>A copy of some of one node's edges, in the order that the crawler gave them.</summary>
/// <param name="Fades">The kind of decay that the weights are subject to, if any.</param>
internal sealed record Neighbors(long[] Ids, float[] Weights, DateTimeOffset AsOf, RelationshipKind? Fades) : ISized
{
    public int Bytes => 200 + (12 * Ids.Length);

    /// <summary>What every weight is multiplied by to bring it to <paramref name="now"/>.</summary>
    public double FadeBy(DateTimeOffset now) => Fades is { } kind ? Decay.After(1, now - AsOf, kind) : 1;
}

/// <summary>The parts of the graph around viewers, from memory. <see cref="ViewerStore.OpenAsync"/> drops the stale ones.</summary>
internal sealed class Neighborhoods(ViewerStore viewers, CandidateService.CandidateServiceClient crawler)
{
    public const int DefaultEdgesPerNode = 100;
    public const int RecentItemsPerAccount = 50;

    private const int SimilarItems = 100;

    private readonly CopyCache<Neighbors> _follows = viewers.CreateCache<Neighbors>(GraphPart.Edges, GraphPart.Weights);
    private readonly CopyCache<Neighbors> _engagements = viewers.CreateCache<Neighbors>(GraphPart.Weights);
    private readonly CopyCache<Neighbors> _similarItems = viewers.CreateCache<Neighbors>(GraphPart.SimilarItems);

    /// <summary>
    /// Each node's heaviest edges, heaviest first. Only what ranking walks is kept in memory: follows, to the default limit.
    /// </summary>
    public async Task<IReadOnlyList<Neighbors>> HeaviestAsync(RelationshipKind kind, IReadOnlyList<long> nodes, int limit) =>
        kind == RelationshipKind.Follows && limit == DefaultEdgesPerNode
            ? await _follows.GetManyAsync(nodes, missing => FetchHeaviestAsync(kind, missing, limit))
            : await FetchHeaviestAsync(kind, nodes, limit);

    public Task<Neighbors[]> RecentEngagementsAsync(IReadOnlyList<long> accounts) =>
        _engagements.GetManyAsync(accounts, async missing => Read(
            await crawler.GetRecentEngagementsAsync(new() { Accounts = { missing }, Limit = RecentItemsPerAccount }),
            RelationshipKind.EngagementAffinity));

    public ValueTask<Neighbors> SimilarItemsAsync(long item) =>
        _similarItems.GetAsync(item, id => FetchSimilarAsync(Likeness.ItemEngagement, id, SimilarItems));

    public async Task<Neighbors> FetchSimilarAsync(Likeness likeness, long id, int limit) =>
        Read(await crawler.GetSimilarAsync(new() { Likeness = likeness, Id = id, Limit = limit }), asOf: 0, fades: null);

    private async Task<IReadOnlyList<Neighbors>> FetchHeaviestAsync(RelationshipKind kind, IEnumerable<long> nodes, int limit) => Read(
        await crawler.GetHeaviestEdgesAsync(new() { Kind = kind, Accounts = { nodes }, Limit = limit }),
        kind is RelationshipKind.Follows or RelationshipKind.InteractionWeight or RelationshipKind.EngagementAffinity ? kind : null);

    private static Neighbors[] Read(WeightedLists lists, RelationshipKind? fades) =>
        lists.Lists.Column(list => Read(list, lists.AsOf, fades));

    private static Neighbors Read(WeightedList list, long asOf, RelationshipKind? fades) =>
        new([.. list.Ids], [.. list.Weights], DateTimeOffset.FromUnixTimeMilliseconds(asOf), fades);
}
