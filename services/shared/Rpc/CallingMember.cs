using Grpc.Core;

namespace Weir.Shared.Rpc;

/// <summary>
/// Tells a service behind query-api that a call was made with a member's token and not with the admin key. What a
/// member says about items and links counts for that member alone, and a member's writes are capped.
/// </summary>
public static class CallingMember
{
    private const string Header = "weir-member";

    /// <summary>Returns the headers for an internal call.</summary>
    /// <param name="member">The member's DID, or null for the admin.</param>
    public static Metadata HeadersFor(string? member) => member is null ? [] : new Metadata { { Header, member } };

    /// <summary>Returns the DID of the member who made the call, or null for the admin.</summary>
    public static string? Of(ServerCallContext call) => call.RequestHeaders.GetValue(Header);
}
