using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>Reads and writes the stored pairs of similar items and creators.</summary>
internal sealed class SimilarPairs(CrawlerDb db)
{
    /// <summary>Returns the other side of each pair that has this id, the most similar first.</summary>
    public async Task<Scored[]> OfAsync(Likeness likeness, NodeId id, int limit, CancellationToken cancellation)
    {
        var pairs = await db.QueryByIndexAsync<SimilarPair>(
            $"""
            SELECT * FROM similar_pairs WHERE likeness = {likeness} AND (low_id = {id} OR high_id = {id})
            ORDER BY score DESC, low_id, high_id LIMIT {limit}
            """,
            cancellation);
        return [.. pairs.Select(pair => new Scored(pair.LowId == id ? pair.HighId : pair.LowId, pair.Score))];
    }

    /// <summary>Makes <paramref name="best"/> the pairs that <paramref name="id"/> keeps.</summary>
    /// <param name="transaction">A transaction that holds the lock of this kind of similarity.</param>
    public Task KeepAsync(
        Transaction transaction, Likeness likeness, NodeId id, Scored[] best, CancellationToken cancellation) =>
        db.ExecuteAsync(
            SqlText.PreferIndexes($"""
            UPDATE similar_pairs
            SET kept_by_low = kept_by_low AND low_id <> {id}, kept_by_high = kept_by_high AND high_id <> {id}
            WHERE likeness = {likeness} AND {id} IN (low_id, high_id);
            INSERT INTO similar_pairs AS p (likeness, low_id, high_id, score, kept_by_low, kept_by_high)
            SELECT {likeness}, least({id}, other.id), greatest({id}, other.id), score, {id} < other.id, {id} > other.id
            FROM {BulkRows.Of(best)} AS other
            ON CONFLICT (likeness, low_id, high_id) DO UPDATE
            SET score = excluded.score, kept_by_low = p.kept_by_low OR excluded.kept_by_low,
                kept_by_high = p.kept_by_high OR excluded.kept_by_high;
            DELETE FROM similar_pairs WHERE likeness = {likeness} AND {id} IN (low_id, high_id)
                AND NOT (kept_by_low OR kept_by_high)
            """),
            cancellation);
}
