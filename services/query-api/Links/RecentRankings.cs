using Microsoft.Extensions.Caching.Memory;

namespace Weir.QueryApi.Links;

/// <summary>
/// Lets equal queries share a large ranking for a second. Every visitor asks for the same global list, so without this a few dozen of
/// them would take a whole core. A query names its viewer's very copy, so it equals none from before a block.
/// </summary>
internal sealed class RecentRankings(TimeProvider clock) : IDisposable
{
    /// <summary>A ranking over fewer takes some milliseconds, and is always made afresh.</summary>
    public const int LargeShareCount = 250_000;

    public static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(1);

    private readonly MemoryCache _recent = new(new MemoryCacheOptions { SizeLimit = 200, ExpirationScanFrequency = Lifetime });

    /// <summary>One that is asked for in the second half of its life is renewed, while the caller goes on with the old one.</summary>
    public async Task<RankedLinks> GetAsync(
        LinkQuery query, int size, Func<CancellationToken, Task<RankedLinks>> rank, CancellationToken cancellation)
    {
        var key = (query with { Since = default, Now = default }, query.Now - query.Since, size);
        if (_recent.Get<Entry>(key) is not { } entry || clock.GetElapsedTime(entry.StartedAt) >= Lifetime)
        {
            return await RankAsync(cancellation);
        }

        if (clock.GetElapsedTime(entry.StartedAt) >= Lifetime / 2 && entry.TryClaimRenewal())
        {
            // If this fails, the entry expires and the next caller meets the cause.
            _ = Task.Run(() => RankAsync(CancellationToken.None), CancellationToken.None);
        }

        return entry.Ranked;

        async Task<RankedLinks> RankAsync(CancellationToken token)
        {
            var startedAt = clock.GetTimestamp();
            var ranked = await rank(token);
            if (ranked.ShareCount >= LargeShareCount)
            {
                var briefly = new MemoryCacheEntryOptions { Size = 1, AbsoluteExpirationRelativeToNow = 5 * Lifetime };
                _recent.Set(key, new Entry(ranked, startedAt), briefly);
            }

            return ranked;
        }
    }

    public void Dispose() => _recent.Dispose();

    private sealed record Entry(RankedLinks Ranked, long StartedAt)
    {
        private bool _isClaimed;

        public bool TryClaimRenewal() => !Interlocked.Exchange(ref _isClaimed, true);
    }
}
