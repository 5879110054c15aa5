using Grpc.Core;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Backends;
using Weir.Shared.Coordination;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Access.Joining;

/// <summary>What came of an account's wish to join.</summary>
internal enum Admission
{
    Admitted,
    NotAllowed,
    Full,
}

/// <summary>Makes members of accounts that have proved who they are, as far as the settings allow.</summary>
internal sealed class Admissions(
    MemberService.MemberServiceClient members,
    RelationshipService.RelationshipServiceClient edges,
    Internal.V1.DirectoryService.DirectoryServiceClient directory,
    Tickets tickets,
    Locks locks,
    IOptions<JoinOptions> options)
{
    private static readonly TimeSpan SignInTimeout = TimeSpan.FromSeconds(15);

    /// <param name="invitation">The secret of the invitation that the account came with, if any.</param>
    public async Task<Admission> AdmitAsync(string did, string? invitation, CancellationToken cancellation)
    {
        if (await directory.MembershipOfAsync(did, cancellation) is not null)
        {
            return Admission.Admitted;
        }

        if (await tickets.UseAsync(invitation, TicketPurpose.Invitation, cancellation) is { } ticket)
        {
            return await AdmitInvitedAsync(did, ticket, cancellation);
        }

        var policy = options.Value.Policy;
        return policy == JoinPolicy.Anyone || (policy == JoinPolicy.Follows && await IsFollowedAsync(did, cancellation))
            ? await AddIfRoomAsync(did, options.Value.MaxMembers, SignInTimeout, cancellation)
            : Admission.NotAllowed;
    }

    /// <summary>Adds the account unless there are <paramref name="maxMembers"/> already.</summary>
    public async Task<Admission> AddIfRoomAsync(
        string did, int maxMembers, TimeSpan timeout, CancellationToken cancellation)
    {
        // Joins take turns, so that several at once cannot exceed the cap.
        var joinLock = await locks.TryAcquireAsync("join", timeout / 3, cancellation)
            ?? throw RpcErrors.Of(StatusCode.Unavailable, "Others are joining just now.");
        try
        {
            var call = new CallOptions(deadline: DateTime.UtcNow + timeout, cancellationToken: cancellation);
            var joined = await members.ListMembersAsync(new ListMembersRequest { PageSize = 1 }, call);
            if (joined.TotalSize >= maxMembers)
            {
                return Admission.Full;
            }

            await members.AddMemberAsync(new AddMemberRequest { Actor = did }, call);
            return Admission.Admitted;
        }
        finally
        {
            await Locks.ReleaseAsync(joinLock);
        }
    }

    private async Task<Admission> AdmitInvitedAsync(string did, Ticket invitation, CancellationToken cancellation)
    {
        var isFromOperator = invitation.Member is null;
        var admission = Admission.NotAllowed;
        try
        {
            if (isFromOperator || options.Value.Policy != JoinPolicy.Members)
            {
                var maxMembers = isFromOperator ? int.MaxValue : options.Value.MaxMembers;
                admission = await AddIfRoomAsync(did, maxMembers, SignInTimeout, cancellation);
            }

            return admission;
        }
        finally
        {
            if (admission != Admission.Admitted)
            {
                await tickets.RefundAsync(invitation);
            }
        }
    }

    /// <summary>An app's own users have follows too, so each follower's membership is checked.</summary>
    private async Task<bool> IsFollowedAsync(string did, CancellationToken cancellation)
    {
        var request = new ListRelationshipsRequest
        {
            Kind = RelationshipKind.Follows,
            To = did,
            PageSize = Paging.MaxSize,
        };
        var followers = await edges.ListRelationshipsAsync(request, cancellationToken: cancellation);
        foreach (var follower in followers.Relationships)
        {
            if (await directory.MembershipOfAsync(follower.From, cancellation) is not null)
            {
                return true;
            }
        }

        return false;
    }
}
