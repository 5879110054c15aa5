using Microsoft.Extensions.Caching.Memory;
using Weir.Shared.Atproto;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>Fetches accounts' signing keys from their DID documents, and caches them.</summary>
internal sealed class SigningKeys(DidResolver resolver) : IDisposable
{
    private const int MaxConcurrentFetches = 8;

    // The AppView waits ten seconds for a feed in all.
    private static readonly TimeSpan QueueTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan FetchTimeout = TimeSpan.FromSeconds(5);

    private static readonly MemoryCacheEntryOptions CacheEntry = new()
    {
        Size = 1,
        AbsoluteExpirationRelativeToNow = TimeSpan.FromMinutes(15),
    };

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = 100_000 });

    // Anyone can name any issuer, and each new one costs a request from the budget that the crawl also uses.
    private readonly SemaphoreSlim _fetches = new(MaxConcurrentFetches);

    public SigningKey? Cached(string did) => _cache.Get<SigningKey>(did);

    /// <summary>
    /// Returns the account's current key, or null if its document has none of a kind that atproto allows.
    /// </summary>
    public async Task<SigningKey?> FetchAsync(string did, CancellationToken cancellation)
    {
        if (!await _fetches.WaitAsync(QueueTimeout, cancellation))
        {
            throw Unavailable();
        }

        try
        {
            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            timeout.CancelAfter(FetchTimeout);
            var document = await resolver.ResolveAsync(did, timeout.Token);
            return _cache.Set(did, SigningKey.Parse(document.SigningKey), CacheEntry);
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            throw XrpcErrorException.Unauthorized("BadJwtIss", "The token's issuer has no DID document.");
        }
        catch (Exception error)
            when (error is XrpcException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            throw Unavailable();
        }
        finally
        {
            _fetches.Release();
        }
    }

    public void Dispose()
    {
        _cache.Dispose();
        _fetches.Dispose();
    }

    private static XrpcErrorException Unavailable() =>
        XrpcErrorException.Unavailable("The issuer's key could not be fetched. Try again.");
}
