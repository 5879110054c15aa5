using System.Numerics.Tensors;

namespace Weir.NetworkCrawler.Similarity;

/// <summary>This replica's copy of the embeddings. A search compares with every vector of the space, so it is exact.</summary>
internal sealed class EmbeddingIndex(IDbContextFactory<CrawlerDb> databases, TimeProvider clock) : IDisposable
{
    /// <summary>How long a deleted embedding's row stays for indexes to see.</summary>
    public static readonly TimeSpan TombstoneLifetime = TimeSpan.FromDays(1);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly Dictionary<(long Id, bool IsCreator), (EmbeddingSpace Space, float[] Vector)> _vectors = [];
    private long _version;
    private DateTimeOffset _caughtUpAt;

    /// <summary>The cosine with each comparable embedding that points the same way at all. None when it has no embedding.</summary>
    public async Task<List<Scored>> CompareAsync(long id, bool isCreator, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            await CatchUpAsync(cancellation);
            List<Scored> scores = [];
            if (_vectors.TryGetValue((id, isCreator), out var own))
            {
                foreach (var (key, other) in _vectors)
                {
                    if (other.Space == own.Space && other.Vector.Length == own.Vector.Length && key.Id != id
                        && TensorPrimitives.Dot(own.Vector, other.Vector) is > 0 and var cosine)
                    {
                        scores.Add(new(key.Id, Math.Min(cosine, 1)));
                    }
                }
            }

            return scores;
        }
        finally
        {
            _turn.Release();
        }
    }

    public static Scored[] Nearest(List<Scored> scores, int count) =>
        [.. scores.OrderByDescending(other => other.Score).ThenBy(other => other.Id).Take(count)];

    public void Dispose() => _turn.Dispose();

    private async Task CatchUpAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        if (now - _caughtUpAt > TombstoneLifetime / 2)
        {
            _vectors.Clear();
            _version = 0;
        }

        await using var db = await databases.CreateDbContextAsync(cancellation);
        var changes = db.Embeddings.AsNoTracking().Where(embedding => embedding.Version > _version).OrderBy(embedding => embedding.Version);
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
