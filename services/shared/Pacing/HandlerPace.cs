using System.Threading.RateLimiting;

namespace Weir.Shared.Pacing;

/// <summary>Allows one batch of <typeparamref name="TEvent"/> in each interval, after a burst.</summary>
internal sealed class HandlerPace<TEvent>(TimeSpan interval) : IDisposable
{
    /// <summary>On a quiet server, this many batches in a row need no rest.</summary>
    private const int Burst = 50;

    private readonly TokenBucketRateLimiter _limiter = new(new TokenBucketRateLimiterOptions
    {
        TokenLimit = Burst,
        TokensPerPeriod = 1,
        ReplenishmentPeriod = interval,
        QueueLimit = 1,
    });

    public async Task RestAsync(CancellationToken cancellation)
    {
        using var lease = await _limiter.AcquireAsync(permitCount: 1, cancellation);
    }

    public void Dispose() => _limiter.Dispose();
}
