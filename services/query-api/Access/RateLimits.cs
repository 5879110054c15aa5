using System.Net;
using System.Net.Sockets;
using System.Threading.RateLimiting;
using Microsoft.Extensions.Options;

namespace Weir.QueryApi.Access;

/// <summary>
/// Limits how often requests are served. A member's request counts against their own credential, and any other
/// against its client's address, so that strangers behind the same proxy cannot lock a member out. The admin key has
/// no limit: it is the operator's own, and carries a whole app's traffic.
/// </summary>
internal sealed class RateLimits(IOptions<RateLimitOptions> options) : IDisposable
{
    public const string TooManyAnonymousRequests = "This address is making too many requests. Try again in a second.";

    private const int Ipv6NetworkBytes = 8;

    private readonly PartitionedRateLimiter<string> _byCredential =
        CreateBuckets(options.Value.RequestsPerSecond, options.Value.Burst);

    private readonly PartitionedRateLimiter<string> _byAddress =
        CreateBuckets(options.Value.AnonymousRequestsPerSecond, options.Value.AnonymousBurst);

    /// <summary>
    /// Counts a member's request. If it is over the limit, this sets <c>Retry-After</c> and returns false.
    /// </summary>
    public bool TryTake(HttpContext http, string credential) => TryTake(_byCredential, credential, http);

    /// <summary>Does the same for a request that has no valid credential of a member.</summary>
    public bool TryTakeAnonymous(HttpContext http) =>
        TryTake(_byAddress, ClientOf(http.Connection.RemoteIpAddress), http);

    public void Dispose()
    {
        _byCredential.Dispose();
        _byAddress.Dispose();
    }

    /// <summary>
    /// One IPv6 client has a whole /64 network to choose its addresses from, so the network is its name.
    /// </summary>
    private static string ClientOf(IPAddress? address)
    {
        if (address is { AddressFamily: AddressFamily.InterNetworkV6, IsIPv4MappedToIPv6: false })
        {
            return Convert.ToHexString(address.GetAddressBytes(), 0, Ipv6NetworkBytes);
        }

        return address?.MapToIPv4().ToString() ?? "";
    }

    private static bool TryTake(PartitionedRateLimiter<string> buckets, string key, HttpContext http)
    {
        using var lease = buckets.AttemptAcquire(key);
        if (!lease.IsAcquired)
        {
            http.Response.Headers.RetryAfter = "1";
        }

        return lease.IsAcquired;
    }

    private static PartitionedRateLimiter<string> CreateBuckets(int perSecond, int burst) =>
        PartitionedRateLimiter.Create<string, string>(key => RateLimitPartition.GetTokenBucketLimiter(
            key,
            _ => new TokenBucketRateLimiterOptions
            {
                TokenLimit = burst,
                TokensPerPeriod = perSecond,
                ReplenishmentPeriod = TimeSpan.FromSeconds(1),
            }));
}
