using Weir.Internal.V1;
using Weir.Shared.Accounts;
using Weir.V1;

namespace Weir.QueryApi.Backends;

/// <summary>Turns the handles that people type into DIDs.</summary>
internal static class ActorLookup
{
    /// <summary>Returns a DID or an app's id as it is, and asks network-crawler for the DID behind a handle.</summary>
    public static async ValueTask<string> DidOfAsync(
        this DirectoryService.DirectoryServiceClient directory, string handleOrDid, CancellationToken cancellation)
    {
        if (AccountName.IsValid(handleOrDid))
        {
            return handleOrDid;
        }

        var request = new ResolveActorRequest { Actor = handleOrDid };
        var profile = await directory.ResolveActorAsync(request, cancellationToken: cancellation);
        return profile.Did;
    }

    /// <summary>Returns the state of the account's network, or null if it is not a member.</summary>
    public static async Task<NetworkState?> MembershipOfAsync(
        this DirectoryService.DirectoryServiceClient directory, string did, CancellationToken cancellation)
    {
        var request = new GetMembershipRequest { Did = did };
        var membership = await directory.GetMembershipAsync(request, cancellationToken: cancellation);
        return membership.State == NetworkState.Unspecified ? null : membership.State;
    }
}
