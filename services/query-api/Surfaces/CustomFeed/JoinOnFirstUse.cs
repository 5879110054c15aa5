using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.Shared.Coordination;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>Makes a member of a Bluesky account that opens a custom feed, if the settings allow that.</summary>
internal sealed class JoinOnFirstUse(
    MemberService.MemberServiceClient members, Locks locks, IOptions<CustomFeedOptions> options)
{
    private static readonly TimeSpan LockTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan JoinTimeout = TimeSpan.FromSeconds(3);

    /// <summary>Adds the account if there is room. If that fails, the account's next request tries again.</summary>
    public async Task TryJoinAsync(string did, CancellationToken cancellation)
    {
        if (!options.Value.JoinOnFirstUse)
        {
            return;
        }

        // Joins take turns, so that several at once cannot exceed the cap.
        var joinLock = await locks.TryAcquireAsync("join", LockTimeout, cancellation);
        if (joinLock is null)
        {
            return;
        }

        try
        {
            var joined = await members.ListMembersAsync(
                new ListMembersRequest { PageSize = 1 }, cancellationToken: cancellation);
            if (joined.TotalSize < options.Value.MaxMembers)
            {
                await members.AddMemberAsync(
                    new AddMemberRequest { Actor = did },
                    deadline: DateTime.UtcNow + JoinTimeout,
                    cancellationToken: cancellation);
            }
        }
        catch (RpcException) when (!cancellation.IsCancellationRequested)
        {
            // The visitor still gets the global list.
        }
        finally
        {
            await Locks.ReleaseAsync(joinLock);
        }
    }
}
