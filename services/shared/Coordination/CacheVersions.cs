using StackExchange.Redis;

namespace Weir.Shared.Coordination;

/// <summary>The parts of a viewer's state that query-api keeps a copy of, each with a version of its own.</summary>
public enum ViewerPart
{
    /// <summary>The second degree.</summary>
    Network,

    /// <summary>Explicit edges, exclusions among them.</summary>
    Edges,

    /// <summary>Implicit edges.</summary>
    Weights,
}

/// <summary>
/// Tells a reader whether its copy is current. A version is a random token. A writer deletes it after committing, and a reader takes
/// it before loading, so a copy under the current token is never older than the last write that returned. Losing Redis's data only
/// makes every copy stale.
/// </summary>
public sealed class CacheVersions(IDatabase redis)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    public async Task<long> CurrentAsync(ViewerPart part, long viewer)
    {
        var key = Key(part, viewer);
        if (await redis.StringGetAsync(key) is { HasValue: true } current)
        {
            return (long)current;
        }

        var fresh = Random.Shared.NextInt64();
        var raced = await redis.StringSetAndGetAsync(key, fresh, Lifetime, when: When.NotExists);
        return raced.HasValue ? (long)raced : fresh;
    }

    public Task InvalidateAsync(ViewerPart part, IEnumerable<long> viewers) =>
        viewers.Distinct().Select(viewer => Key(part, viewer)).ToArray() is { Length: > 0 } keys ? redis.KeyDeleteAsync(keys) : Task.CompletedTask;

    private static RedisKey Key(ViewerPart part, long viewer) => $"weir:version:{(int)part}:{viewer}";
}
