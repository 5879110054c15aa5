using Microsoft.Extensions.Caching.Memory;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Access;
using Weir.Shared.Atproto;

namespace Weir.QueryApi.CustomFeed;

/// <summary>Finds out which Bluesky account a request is from.</summary>
internal sealed class JwtVerifier(DidResolver identities, IOptions<CustomFeedOptions> options, TimeProvider clock) : IDisposable
{
    // The AppView waits ten seconds in all.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
    private static readonly MemoryCacheEntryOptions KeyLifetime =
        new() { Size = 1, AbsoluteExpirationRelativeToNow = TimeSpan.FromMinutes(15) };

    private readonly MemoryCache _keys = new(new MemoryCacheOptions { SizeLimit = 100_000 });

    // Anyone can name any issuer, and each new one costs a request from the budget that the crawl also uses.
    private readonly SemaphoreSlim _resolving = new(8);

    /// <returns>The viewer's DID, or null for a request with no token.</returns>
    public async Task<string?> ViewerAsync(HttpRequest request, string[] methods, CancellationToken cancellation)
    {
        if (request.Headers.Authorization.ToString() == "")
        {
            return null;
        }

        var jwt = ServiceJwt.Read(Bearer.In(request) ?? "", options.Value.ServiceDid, methods, clock.GetUtcNow());

        // A signature that the remembered key does not explain may come from a new key.
        return jwt.IsSignedBy(_keys.Get<SigningKey>(jwt.Issuer)) || jwt.IsSignedBy(await ResolveAsync(jwt.Issuer, cancellation))
            ? jwt.Issuer
            : throw RefusalException.Unauthorized("BadJwtSignature", "The token is not signed with its issuer's key.");
    }

    public void Dispose()
    {
        _keys.Dispose();
        _resolving.Dispose();
    }

    private async Task<SigningKey?> ResolveAsync(string did, CancellationToken cancellation)
    {
        var unavailable = new RefusalException(
            StatusCodes.Status503ServiceUnavailable, "UpstreamFailure", "The issuer's key could not be fetched. Try again.");
        if (!await _resolving.WaitAsync(TimeSpan.FromSeconds(1), cancellation))
        {
            throw unavailable;
        }

        try
        {
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            limit.CancelAfter(Patience);
            return _keys.Set(did, SigningKey.Parse((await identities.ResolveAsync(did, limit.Token)).SigningKey), KeyLifetime);
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            throw RefusalException.Unauthorized("BadJwtIss", "The token's issuer has no DID document.");
        }
        catch (Exception error) when (error is XrpcException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw unavailable;
        }
        finally
        {
            _resolving.Release();
        }
    }
}
