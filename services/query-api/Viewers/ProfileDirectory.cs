using Grpc.Core;
using Microsoft.Extensions.Caching.Memory;
using Weir.Internal.V1;
using Weir.V1;

namespace Weir.QueryApi.Viewers;

/// <summary>Handles and avatars, from the crawler. A result is worth showing without them, so this never fails.</summary>
internal sealed class ProfileDirectory(DirectoryService.DirectoryServiceClient crawler) : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);
    private static readonly MemoryCacheEntryOptions Briefly = new() { Size = 1, AbsoluteExpirationRelativeToNow = TimeSpan.FromSeconds(3) };

    private readonly MemoryCache _profiles = new(new MemoryCacheOptions { SizeLimit = 20_000 });

    /// <summary>A profile for every DID. They are shared: clone one before changing it.</summary>
    public async Task<IReadOnlyDictionary<string, Profile>> GetAsync(IEnumerable<string> dids, CancellationToken cancellation)
    {
        Dictionary<string, Profile> found = [];
        var request = new GetProfilesRequest();
        foreach (var did in dids.Distinct())
        {
            if (!_profiles.TryGetValue(did, out Profile? profile))
            {
                request.Dids.Add(did);
            }

            found[did] = profile ?? new Profile { Did = did };
        }

        foreach (var profile in request.Dids.Count == 0 ? [] : await FetchAsync(request, cancellation))
        {
            found[profile.Did] = _profiles.Set(profile.Did, profile, Briefly);
        }

        return found;
    }

    public void Dispose() => _profiles.Dispose();

    private async Task<IEnumerable<Profile>> FetchAsync(GetProfilesRequest request, CancellationToken cancellation)
    {
        try
        {
            return (await crawler.GetProfilesAsync(
                request, deadline: DateTime.UtcNow + Patience, cancellationToken: cancellation)).Profiles;
        }
        catch (RpcException error) when (Outage.Explains(error))
        {
            return [];
        }
    }
}
