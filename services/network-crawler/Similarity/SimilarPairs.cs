using Weir.Internal.V1;

namespace Weir.NetworkCrawler.Similarity;

/// <summary>Two similar items or creators, stored once, with the lower id first. It stays while it is among the best of either.</summary>
[PrimaryKey(nameof(Likeness), nameof(LowId), nameof(HighId))]
[Index(nameof(Likeness), nameof(HighId))]
internal sealed record SimilarPair(long LowId, long HighId, Likeness Likeness, float Score, bool KeptByLow, bool KeptByHigh);

internal readonly record struct Scored(long Id, float Score);

internal sealed class SimilarPairs(CrawlerDb db)
{
    /// <summary>The pairs that it is on either side of, the most similar first.</summary>
    public async Task<Scored[]> OfAsync(Likeness likeness, long id, int limit, CancellationToken cancellation) =>
        (await Touching(likeness, id).OrderByDescending(pair => pair.Score).ThenBy(pair => pair.LowId).ThenBy(pair => pair.HighId)
            .Take(limit).ToListAsync(cancellation)).Column(pair => new Scored(pair.LowId == id ? pair.HighId : pair.LowId, pair.Score));

    public IQueryable<SimilarPair> Touching(Likeness likeness, long id) =>
        db.SimilarPairs.AsNoTracking().Where(pair => pair.Likeness == likeness && (pair.LowId == id || pair.HighId == id));

    /// <summary>
    /// Makes <paramref name="best"/> the pairs that <paramref name="id"/> keeps. Needs a transaction that holds the likeness's lock.
    /// </summary>
    public Task KeepAsync(Likeness likeness, long id, IReadOnlyList<Scored> best, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        UPDATE similar_pairs SET kept_by_low = kept_by_low AND low_id <> {id}, kept_by_high = kept_by_high AND high_id <> {id}
        WHERE likeness = {likeness} AND {id} IN (low_id, high_id);
        INSERT INTO similar_pairs AS p (likeness, low_id, high_id, score, kept_by_low, kept_by_high)
        SELECT {likeness}, least({id}, other), greatest({id}, other), score, {id} < other, {id} > other
        FROM unnest({best.Column(other => other.Id)}, {best.Column(other => other.Score)}) AS best (other, score)
        ON CONFLICT (likeness, low_id, high_id) DO UPDATE
        SET score = excluded.score, kept_by_low = p.kept_by_low OR excluded.kept_by_low,
            kept_by_high = p.kept_by_high OR excluded.kept_by_high;
        DELETE FROM similar_pairs WHERE likeness = {likeness} AND {id} IN (low_id, high_id) AND NOT (kept_by_low OR kept_by_high)
        """,
        cancellation);
}
