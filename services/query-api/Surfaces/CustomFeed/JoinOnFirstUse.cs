using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Access.Joining;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>Makes a member of a Bluesky account that opens a custom feed, if the settings allow that.</summary>
internal sealed class JoinOnFirstUse(Admissions admissions, IOptions<CustomFeedOptions> options)
{
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(3);

    /// <summary>Adds the account if there is room. If that fails, the account's next request tries again.</summary>
    public async Task TryJoinAsync(string did, CancellationToken cancellation)
    {
        if (!options.Value.JoinOnFirstUse)
        {
            return;
        }

        try
        {
            await admissions.AddIfRoomAsync(did, options.Value.MaxMembers, Timeout, cancellation);
        }
        catch (RpcException) when (!cancellation.IsCancellationRequested)
        {
            // The visitor still gets the global list.
        }
    }
}
