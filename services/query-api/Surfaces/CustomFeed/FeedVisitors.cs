using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.QueryApi.Ranking.Viewers;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>Who a request to the custom feed is from.</summary>
/// <param name="Did">Null for a request without a token.</param>
/// <param name="Membership">The state of the account's network, or null if it is not a member.</param>
internal sealed record FeedVisitor(string? Did, NetworkState? Membership)
{
    public bool IsMember => Membership is not null;

    public Reader Reader => Did is null ? Reader.Anonymous : new Reader(Did);
}

/// <summary>
/// Finds out from its service JWT which Bluesky account a request is from, and applies the rate limits. Anyone can
/// make an account, so only a member's requests have a limit of their own. All others count against their address.
/// </summary>
internal sealed class FeedVisitors(
    SigningKeys keys,
    RateLimits limits,
    DirectoryService.DirectoryServiceClient directory,
    IOptions<CustomFeedOptions> options,
    TimeProvider clock)
{
    /// <param name="methods">The XRPC methods that the token may have been made for.</param>
    public async Task<FeedVisitor> IdentifyAsync(HttpContext http, string[] methods)
    {
        if (http.Request.Headers.Authorization.ToString() == "")
        {
            CountAsAnonymous(http);
            return new FeedVisitor(Did: null, Membership: null);
        }

        var jwt = ServiceJwt.Read(Bearer.In(http.Request) ?? "", options.Value.ServiceDid, methods, clock.GetUtcNow());

        // The issuer may be new here, or may have a new key. Fetching it costs a request, so the limit comes first.
        var isKnownKey = jwt.IsSignedBy(keys.Cached(jwt.Issuer));
        if (!isKnownKey)
        {
            CountAsAnonymous(http);
            if (!jwt.IsSignedBy(await keys.FetchAsync(jwt.Issuer, http.RequestAborted)))
            {
                throw XrpcErrorException.Unauthorized(
                    "BadJwtSignature", "The token is not signed with its issuer's key.");
            }
        }

        var visitor = new FeedVisitor(jwt.Issuer, await directory.MembershipOfAsync(jwt.Issuer, http.RequestAborted));
        if (visitor.IsMember && !limits.TryTake(http, $"CustomFeed {jwt.Issuer}"))
        {
            throw XrpcErrorException.TooManyRequests(
                "This account is making too many requests. Try again in a second.");
        }

        if (!visitor.IsMember && isKnownKey)
        {
            CountAsAnonymous(http);
        }

        return visitor;
    }

    private void CountAsAnonymous(HttpContext http)
    {
        if (!limits.TryTakeAnonymous(http))
        {
            throw XrpcErrorException.TooManyRequests(RateLimits.TooManyAnonymousRequests);
        }
    }
}
