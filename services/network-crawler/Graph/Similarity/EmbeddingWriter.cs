using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>
/// Writes embeddings. Writers share one lock, so that versions commit in order and an index can follow them.
/// </summary>
internal sealed class EmbeddingWriter(CrawlerDb db, WorkSignal<CreatorSimilarityWorker> worker, TimeProvider clock)
{
    /// <summary>Stores a unit vector, or with null deletes one. A hashed embedding never replaces an app's.</summary>
    public async Task PutAsync(
        Transaction transaction, EmbeddingSpace space, string name, float[]? unit, CancellationToken cancellation)
    {
        var isCreator = space != EmbeddingSpace.AppItem;
        await transaction.LockAsync("embeddings", cancellation);
        await db.ExecuteAsync(
            $"""
            INSERT INTO embeddings AS e (id, is_creator, version, updated_at, space, threshold, is_stale, name, vector)
            VALUES ({NodeId.Of(name)}, {isCreator}, nextval('versions'), {clock.GetUtcNow()}, {space}, 0, {isCreator},
                {name}, {unit}::real[])
            ON CONFLICT (id, is_creator) DO UPDATE
            SET version = excluded.version, updated_at = excluded.updated_at, space = excluded.space,
                is_stale = excluded.is_stale, name = excluded.name, vector = excluded.vector
            WHERE excluded.space <> {EmbeddingSpace.HashedCreator} OR e.space = excluded.space OR e.vector IS NULL
            """,
            cancellation);
        transaction.SignalAfterCommit(worker);
    }

    /// <summary>Deletes the embeddings of a creator or an item, with its name and the pairs that it is in.</summary>
    public async Task EraseAsync(Transaction transaction, NodeId id, CancellationToken cancellation)
    {
        await transaction.LockAsync("embeddings", cancellation);
        await db.ExecuteAsync(
            $"""
            UPDATE embeddings SET version = nextval('versions'), updated_at = {clock.GetUtcNow()},
                is_stale = is_creator, name = '', vector = NULL
            WHERE id = {id};
            DELETE FROM similar_pairs
            WHERE likeness = ANY({Enum.GetValues<Internal.V1.Likeness>()}) AND (low_id = {id} OR high_id = {id})
            """,
            cancellation);
        transaction.SignalAfterCommit(worker);
    }
}
