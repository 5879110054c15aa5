using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.Shared.Coordination;
using Weir.V1;

namespace Weir.QueryApi.CustomFeed;

/// <summary>Whether a Bluesky viewer has a network here, or may be given one.</summary>
internal sealed class FeedMembers(
    DirectoryService.DirectoryServiceClient directory,
    MemberService.MemberServiceClient members,
    Locks locks,
    IOptions<CustomFeedOptions> options)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    /// <summary>Null for an account that is not a member.</summary>
    public async Task<NetworkState?> StateAsync(string did, CancellationToken cancellation) =>
        await directory.GetMembershipAsync(new() { Did = did }, cancellationToken: cancellation)
            is { State: not NetworkState.Unspecified and var state } ? state : null;

    /// <summary>Adds the viewer if the settings allow it. If that fails, the next request tries again.</summary>
    public async Task OfferToJoinAsync(string did, CancellationToken cancellation)
    {
        if (!options.Value.JoinOnFirstUse || await locks.TryAcquireAsync("join", TimeSpan.FromSeconds(1), cancellation) is not { } turn)
        {
            return;
        }

        try
        {
            var joined = await members.ListMembersAsync(new() { PageSize = 1 }, cancellationToken: cancellation);
            if (joined.TotalSize < options.Value.MaxMembers)
            {
                await members.AddMemberAsync(new() { Actor = did }, deadline: DateTime.UtcNow + Patience, cancellationToken: cancellation);
            }
        }
        catch (RpcException) when (!cancellation.IsCancellationRequested)
        {
            // The viewer still gets the global list.
        }
        finally
        {
            await Locks.ReleaseAsync(turn);
        }
    }
}
