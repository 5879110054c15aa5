using System.ComponentModel.DataAnnotations;
using System.Threading.RateLimiting;
using Microsoft.Extensions.Options;

namespace Weir.QueryApi.Access;

internal sealed class RateLimitOptions
{
    /// <summary>For each member's token, on each replica.</summary>
    [Range(1, 1_000_000)]
    public int RequestsPerSecond { get; set; } = 50;

    /// <summary>How many a token that has been idle may make at once.</summary>
    [Range(1, 1_000_000)]
    public int Burst { get; set; } = 500;
}

/// <summary>A bucket for each token. The admin key has none: it is the operator's own, and carries a whole app's traffic.</summary>
internal sealed class TokenRateLimits(IOptions<RateLimitOptions> options) : IDisposable
{
    private readonly PartitionedRateLimiter<string> _buckets = PartitionedRateLimiter.Create<string, string>(token =>
        RateLimitPartition.GetTokenBucketLimiter(token, _ => new TokenBucketRateLimiterOptions
        {
            TokenLimit = options.Value.Burst,
            TokensPerPeriod = options.Value.RequestsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        }));

    public bool TryTake(Token token)
    {
        using var lease = _buckets.AttemptAcquire(Convert.ToHexString(token.Hash));
        return lease.IsAcquired;
    }

    public void Dispose() => _buckets.Dispose();
}
