using Grpc.Core;
using Microsoft.Extensions.Caching.Memory;
using Weir.Internal.V1;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// Fetches handles and avatars from network-crawler, and caches them briefly. A result is worth showing without them,
/// so when the crawler is away each profile holds only its DID.
/// </summary>
internal sealed class ProfileDirectory(DirectoryService.DirectoryServiceClient crawler) : IDisposable
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(2);

    private static readonly MemoryCacheEntryOptions CacheEntry = new()
    {
        Size = 1,
        AbsoluteExpirationRelativeToNow = TimeSpan.FromSeconds(3),
    };

    private readonly MemoryCache _cache = new(new MemoryCacheOptions { SizeLimit = 20_000 });

    /// <summary>Returns a profile for every DID. The profiles are shared, so clone one before changing it.</summary>
    public async Task<IReadOnlyDictionary<string, Profile>> GetAsync(
        IEnumerable<string> dids, CancellationToken cancellation)
    {
        Dictionary<string, Profile> profiles = [];
        var missing = new GetProfilesRequest();
        foreach (var did in dids.Distinct())
        {
            if (!_cache.TryGetValue(did, out Profile? cached))
            {
                missing.Dids.Add(did);
            }

            profiles[did] = cached ?? new Profile { Did = did };
        }

        if (missing.Dids.Count > 0)
        {
            foreach (var profile in await FetchAsync(missing, cancellation))
            {
                profiles[profile.Did] = _cache.Set(profile.Did, profile, CacheEntry);
            }
        }

        return profiles;
    }

    public void Dispose() => _cache.Dispose();

    private async Task<IEnumerable<Profile>> FetchAsync(GetProfilesRequest request, CancellationToken cancellation)
    {
        try
        {
            var response = await crawler.GetProfilesAsync(
                request, deadline: DateTime.UtcNow + Timeout, cancellationToken: cancellation);
            return response.Profiles;
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
            return [];
        }
    }
}
