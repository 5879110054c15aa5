using Microsoft.Extensions.Caching.Memory;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>
/// Lets equal queries share the first page of a large ranking for a second. Without this, a few dozen readers of the
/// same list would take a whole core. A query holds its viewer by reference, and a block replaces that object, so no
/// ranking is shared across a block.
/// </summary>
internal sealed class RecentRankings(TimeProvider clock) : IDisposable
{
    /// <summary>A ranking over fewer shares takes only milliseconds, and is always made afresh.</summary>
    public const int LargeShareCount = 250_000;

    public static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(1);

    // The cache's own expiry only frees memory. An entry's age is judged by the clock.
    private static readonly MemoryCacheEntryOptions CacheEntry = new()
    {
        Size = 1,
        AbsoluteExpirationRelativeToNow = 5 * Lifetime,
    };

    private readonly MemoryCache _cache = new(
        new MemoryCacheOptions { SizeLimit = 200, ExpirationScanFrequency = Lifetime });

    /// <summary>
    /// Returns a recent ranking, or makes one. A ranking that is asked for in the second half of its life is renewed
    /// in the background, while the caller goes on with the old one.
    /// </summary>
    public async Task<RankedLinks> GetAsync(
        LinkQuery query, int size, Func<CancellationToken, Task<RankedLinks>> rank, CancellationToken cancellation)
    {
        var key = new Key(query with { Since = default, Now = default, Filter = null }, query.Now - query.Since, size);
        if (_cache.Get<Entry>(key) is not { } entry || clock.GetElapsedTime(entry.StartedAt) >= Lifetime)
        {
            return await RankAndKeepAsync(key, rank, cancellation);
        }

        if (clock.GetElapsedTime(entry.StartedAt) >= Lifetime / 2 && entry.TryClaimRenewal())
        {
            // If this fails, the entry expires, and the next caller meets the cause.
            _ = Task.Run(() => RankAndKeepAsync(key, rank, CancellationToken.None), CancellationToken.None);
        }

        return entry.Ranked;
    }

    public void Dispose() => _cache.Dispose();

    private async Task<RankedLinks> RankAndKeepAsync(
        Key key, Func<CancellationToken, Task<RankedLinks>> rank, CancellationToken cancellation)
    {
        var startedAt = clock.GetTimestamp();
        var ranked = await rank(cancellation);
        if (ranked.ShareCount >= LargeShareCount)
        {
            _cache.Set(key, new Entry(ranked, startedAt), CacheEntry);
        }

        return ranked;
    }

    /// <summary>A query with the length of its window in place of its times.</summary>
    private sealed record Key(LinkQuery Query, TimeSpan Window, int Size);

    private sealed record Entry(RankedLinks Ranked, long StartedAt)
    {
        private bool _isClaimed;

        public bool TryClaimRenewal() => !Interlocked.Exchange(ref _isClaimed, true);
    }
}
