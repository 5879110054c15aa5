using Microsoft.Extensions.Options;
using Weir.Internal.V1;

namespace Weir.NetworkCrawler.Similarity;

/// <summary>
/// Keeps each creator's nearest current. When an embedding changes, three kinds of creator are recomputed: that one, those that had it
/// among their nearest, and those that it is now near enough to.
/// </summary>
internal sealed class CreatorSimilarityWorker(
    CrawlerDb db, Embeddings embeddings, EmbeddingIndex index, SimilarPairs pairs, IOptions<SimilarityOptions> options) : IWorker
{
    private const int CreatorsPerStep = 200;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        // During a crawl nearly every list is about to change the others' neighbours again.
        var embedded = await db.CrawlJobs.AnyAsync(job => job.IsAwaited && job.Failures == 0, cancellation)
            ? 0
            : await EmbedListsAsync(cancellation);

        var stale = await db.Embeddings.Where(e => e.IsStale)
            .OrderBy(e => e.Version)
            .Take(CreatorsPerStep)
            .Select(e => new { e.Id, e.Version })
            .ToListAsync(cancellation);
        if (stale.Count == 0)
        {
            return embedded > 0;
        }

        var thresholds = await db.Embeddings.Where(e => e.IsCreator && !e.IsStale).Select(e => new { e.Id, e.Threshold })
            .ToDictionaryAsync(e => e.Id, e => e.Threshold, cancellation);
        HashSet<long> affected = [];
        foreach (var creator in stale)
        {
            var scores = await index.CompareAsync(creator.Id, isCreator: true, cancellation);
            affected.Add(creator.Id);
            affected.UnionWith(
                scores.Where(other => thresholds.TryGetValue(other.Id, out var least) && other.Score >= least).Select(other => other.Id));
            affected.UnionWith(
                (await pairs.OfAsync(Likeness.CreatorEmbedding, creator.Id, int.MaxValue, cancellation)).Select(other => other.Id));
        }

        foreach (var creator in affected)
        {
            await db.InTransactionAsync(() => RecomputeAsync(creator, cancellation), cancellation);
        }

        await db.ExecuteAsync($"UPDATE embeddings SET is_stale = false WHERE version = ANY({stale.Column(e => e.Version)})", cancellation);
        return true;
    }

    private Task<int> EmbedListsAsync(CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var lists = await db.QueryAsync<List>(
                $"""
                UPDATE follow_lists SET is_embedded = true
                WHERE account_id = ANY(ARRAY(
                    SELECT account_id FROM follow_lists WHERE NOT is_embedded LIMIT {CreatorsPerStep} FOR UPDATE SKIP LOCKED))
                RETURNING did, followed
                """,
                cancellation);
            foreach (var list in lists)
            {
                await embeddings.PutAsync(
                    EmbeddingSpace.HashedCreator, list.Did, Embeddings.Normalise(Embeddings.HashedFrom(list.Followed)), cancellation);
            }

            return lists.Count;
        },
        cancellation);

    private async Task RecomputeAsync(long creator, CancellationToken cancellation)
    {
        await db.LockAsync("creator similarity", cancellation);
        var nearest = EmbeddingIndex.Nearest(await index.CompareAsync(creator, isCreator: true, cancellation), options.Value.CreatorsKept);
        await pairs.KeepAsync(Likeness.CreatorEmbedding, creator, nearest, cancellation);
        var threshold = nearest.Length == options.Value.CreatorsKept ? nearest[^1].Score : 0;
        await db.ExecuteAsync($"UPDATE embeddings SET threshold = {threshold} WHERE id = {creator} AND is_creator", cancellation);
    }

    private sealed record List(string Did, long[] Followed);
}
