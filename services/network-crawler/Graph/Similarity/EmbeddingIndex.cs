using System.Numerics.Tensors;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>
/// Holds all embeddings in this replica's memory. A search compares with every vector of the same space, so it
/// is exact.
/// </summary>
internal sealed class EmbeddingIndex(IDbContextFactory<CrawlerDb> databases, TimeProvider clock) : IDisposable
{
    /// <summary>How long a deleted embedding's row stays for indexes to see.</summary>
    public static readonly TimeSpan TombstoneLifetime = TimeSpan.FromDays(1);

    private readonly SemaphoreSlim _lock = new(1);
    private readonly Dictionary<(NodeId Id, bool IsCreator), (EmbeddingSpace Space, float[] Vector)> _vectors = [];
    private long _version;
    private DateTimeOffset _caughtUpAt;

    /// <summary>Returns each comparable embedding whose cosine with this one is positive.</summary>
    public async Task<List<Scored>> CompareAsync(NodeId id, bool isCreator, CancellationToken cancellation)
    {
        await _lock.WaitAsync(cancellation);
        try
        {
            await CatchUpAsync(cancellation);
            List<Scored> scores = [];
            if (!_vectors.TryGetValue((id, isCreator), out var own))
            {
                return scores;
            }

            foreach (var (key, other) in _vectors)
            {
                if (key.Id == id || other.Space != own.Space || other.Vector.Length != own.Vector.Length)
                {
                    continue;
                }

                var cosine = TensorPrimitives.Dot(own.Vector, other.Vector);
                if (cosine > 0)
                {
                    scores.Add(new Scored(key.Id, Math.Min(cosine, 1)));
                }
            }

            return scores;
        }
        finally
        {
            _lock.Release();
        }
    }

    public static Scored[] Nearest(List<Scored> scores, int count) =>
        [.. scores.OrderByDescending(other => other.Score).ThenBy(other => other.Id).Take(count)];

    public void Dispose() => _lock.Dispose();

    private async Task CatchUpAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        if (now - _caughtUpAt > TombstoneLifetime / 2)
        {
            // Tombstones may have been purged unseen, so everything is loaded again.
            _vectors.Clear();
            _version = 0;
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var changes = db.Embeddings.AsNoTracking()
            .Where(embedding => embedding.Version > _version)
            .OrderBy(embedding => embedding.Version);
        await foreach (var embedding in changes.AsAsyncEnumerable().WithCancellation(cancellation))
        {
            _vectors.Remove((embedding.Id, embedding.IsCreator));
            if (embedding.Vector is { } vector)
            {
                _vectors.Add((embedding.Id, embedding.IsCreator), (embedding.Space, vector));
            }

            _version = embedding.Version;
        }

        _caughtUpAt = now;
    }
}
