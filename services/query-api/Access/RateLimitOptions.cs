using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Access;

/// <summary>The settings under <c>RateLimit</c>. Each replica keeps its own count.</summary>
internal sealed class RateLimitOptions
{
    /// <summary>The sustained rate for each of a member's tokens.</summary>
    [Range(1, 1_000_000)]
    public int RequestsPerSecond { get; set; } = 50;

    /// <summary>How many requests a token that has been idle may make at once.</summary>
    [Range(1, 1_000_000)]
    public int Burst { get; set; } = 500;

    /// <summary>
    /// The sustained rate, for each client address, of requests that are not a member's or the admin's.
    /// </summary>
    [Range(1, 1_000_000)]
    public int AnonymousRequestsPerSecond { get; set; } = 20;

    /// <summary>How many such requests an address that has been idle may make at once.</summary>
    [Range(1, 1_000_000)]
    public int AnonymousBurst { get; set; } = 200;
}
