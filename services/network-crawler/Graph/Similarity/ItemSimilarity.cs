using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>
/// Finds the items that one item's engagers also engaged with. It follows their edges, and never compares all
/// pairs of items.
/// </summary>
internal sealed class ItemSimilarity(
    CrawlerDb db,
    SimilarPairs pairs,
    ViewerChangeLog changeLog,
    IOptions<SimilarityOptions> options,
    TimeProvider clock)
{
    private const RelationshipKind Affinity = RelationshipKind.EngagementAffinity;

    /// <param name="sharedAffinity">The sum, over the common engagers, of the smaller of their two affinities.</param>
    public static double Score(int engagers, int otherEngagers, int common, double sharedAffinity) =>
        (0.5 * common / (engagers + otherEngagers - common))
        + (0.5 * sharedAffinity / Math.Max(engagers, otherEngagers));

    public Task RecomputeAsync(ItemId item, CancellationToken cancellation) => db.InTransactionAsync(
        async transaction =>
        {
            await transaction.LockAsync("item similarity", cancellation);
            await transaction.PreferIndexesAsync(cancellation);
            var engagers = await db.ImplicitEdges.CountAsync(
                edge => edge.ToId == item && edge.Kind == Affinity && edge.Weight > 0, cancellation);
            var isEligible = engagers >= options.Value.MinEngagers;
            Scored[] best = isEligible ? await BestAsync(item, engagers, cancellation) : [];

            var before = await pairs.OfAsync(Likeness.ItemEngagement, item, int.MaxValue, cancellation);
            await pairs.KeepAsync(transaction, Likeness.ItemEngagement, item, best, cancellation);
            await db.ExecuteAsync(
                $"""
                DELETE FROM similarity_jobs WHERE item_id = {item};
                INSERT INTO similarity_jobs (item_id, engagers, is_due)
                SELECT {item}, {engagers}, false WHERE {isEligible}
                """,
                cancellation);
            NodeId[] affected = [item, .. before.Concat(best).Select(other => other.Id)];
            transaction.AfterCommit(() => changeLog.AppendAsync(GraphPart.SimilarItems, affected));
        },
        cancellation);

    /// <summary>
    /// Queues the items whose number of engagers has moved by more than the fraction <paramref name="change"/>.
    /// Null queues every item.
    /// </summary>
    public Task QueueChangedAsync(double? change, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        INSERT INTO similarity_jobs (item_id, engagers, is_due)
        SELECT item_id, 0, true
        FROM (SELECT to_id AS item_id, count(*) AS engagers FROM implicit_edges WHERE kind = {Affinity} AND weight > 0
            GROUP BY to_id HAVING count(*) >= {options.Value.MinEngagers}) counted
        FULL JOIN similarity_jobs known USING (item_id)
        WHERE known.engagers IS NULL OR counted.engagers IS NULL
            OR abs(counted.engagers - known.engagers) > {change ?? 0} * known.engagers OR {change is null}
        ON CONFLICT (item_id) DO UPDATE SET is_due = true
        """,
        cancellation);

    /// <summary>Queues the hundredth of the known items that had the most engagement since that time.</summary>
    public Task QueueHottestAsync(DateTimeOffset since, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        UPDATE similarity_jobs SET is_due = true WHERE item_id IN (
            SELECT j.item_id FROM similarity_jobs j
            JOIN implicit_edges w ON w.to_id = j.item_id AND w.kind = {Affinity} AND w.updated_at > {since}
            GROUP BY j.item_id ORDER BY count(*) DESC LIMIT (SELECT (count(*) + 99) / 100 FROM similarity_jobs))
        """,
        cancellation);

    private async Task<Scored[]> BestAsync(ItemId item, int engagers, CancellationToken cancellation)
    {
        // An edge's present weight is 2 to the power of its strength minus the present strength of weight 1.
        // The floor of -100 keeps that power from underflowing.
        var overlaps = await db.QueryAsync<Overlap>(
            $"""
            SELECT other.to_id AS id, count(*)::int AS common,
                sum(power(2, greatest(
                    least(own.strength, other.strength) - {ImplicitEdge.StrengthOf(1, clock.GetUtcNow(), Affinity)},
                    -100))) AS shared_affinity,
                (SELECT count(*)::int FROM implicit_edges
                    WHERE to_id = other.to_id AND kind = {Affinity} AND weight > 0) AS engagers
            FROM implicit_edges own JOIN implicit_edges other USING (from_id, kind)
            WHERE own.to_id = {item} AND kind = {Affinity} AND own.weight > 0 AND other.weight > 0
                AND other.to_id <> {item}
            GROUP BY other.to_id HAVING count(*) >= {options.Value.MinCommonEngagers}
            """,
            cancellation);
        var scored = overlaps.Select(other => new Scored(
            other.Id,
            (float)Score(Math.Max(engagers, other.Common), other.Engagers, other.Common, other.SharedAffinity)));
        return
        [
            .. scored.Where(other => other.Score > options.Value.MinScore)
                .OrderByDescending(other => other.Score).ThenBy(other => other.Id)
                .Take(options.Value.ItemsKept),
        ];
    }

    private sealed record Overlap(NodeId Id, int Common, double SharedAffinity, int Engagers);
}
