using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>
/// Keeps each creator's nearest neighbours current. When an embedding changes, it recomputes that creator, those
/// that had it among their nearest, and those that it is now near enough to.
/// </summary>
internal sealed class CreatorSimilarityWorker(
    CrawlerDb db, EmbeddingIndex index, SimilarPairs pairs, IOptions<SimilarityOptions> options) : IWorker
{
    private const int CreatorsPerStep = 200;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var stale = await db.Embeddings.Where(e => e.IsStale)
            .OrderBy(e => e.Version)
            .Take(CreatorsPerStep)
            .Select(e => new { e.Id, e.Version })
            .ToListAsync(cancellation);
        if (stale.Count == 0)
        {
            return false;
        }

        var thresholds = await db.Embeddings.Where(e => e.IsCreator && !e.IsStale)
            .Select(e => new { e.Id, e.Threshold })
            .ToDictionaryAsync(e => e.Id, e => e.Threshold, cancellation);
        HashSet<NodeId> affected = [];
        foreach (var creator in stale)
        {
            var scores = await index.CompareAsync(creator.Id, isCreator: true, cancellation);
            affected.Add(creator.Id);
            var nowNear = scores.Where(other => thresholds.TryGetValue(other.Id, out var min) && other.Score >= min);
            var paired = await pairs.OfAsync(Likeness.CreatorEmbedding, creator.Id, int.MaxValue, cancellation);
            affected.UnionWith(nowNear.Concat(paired).Select(other => other.Id));
        }

        foreach (var creator in affected)
        {
            await db.InTransactionAsync(
                transaction => RecomputeAsync(transaction, creator, cancellation), cancellation);
        }

        var versions = stale.ConvertAll(embedding => embedding.Version);
        await db.ExecuteAsync($"UPDATE embeddings SET is_stale = false WHERE version = ANY({versions})", cancellation);
        return true;
    }

    private async Task RecomputeAsync(Transaction transaction, NodeId creator, CancellationToken cancellation)
    {
        await transaction.LockAsync("creator similarity", cancellation);
        var scores = await index.CompareAsync(creator, isCreator: true, cancellation);
        var nearest = EmbeddingIndex.Nearest(scores, options.Value.CreatorsKept);
        await pairs.KeepAsync(transaction, Likeness.CreatorEmbedding, creator, nearest, cancellation);
        var threshold = nearest.Length == options.Value.CreatorsKept ? nearest[^1].Score : 0;
        await db.ExecuteAsync(
            $"UPDATE embeddings SET threshold = {threshold} WHERE id = {creator} AND is_creator", cancellation);
    }
}
