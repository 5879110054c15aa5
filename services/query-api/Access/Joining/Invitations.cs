using Google.Protobuf.WellKnownTypes;
using Weir.V1;

namespace Weir.QueryApi.Access.Joining;

/// <summary>Makes the links with which people join.</summary>
internal sealed class Invitations(Tickets tickets, PublicUrls urls, TimeProvider clock)
{
    public const int DefaultDays = 7;

    /// <param name="member">The member who invites, or null for the operator.</param>
    public async Task<Invitation> CreateAsync(string? member, int uses, int days, CancellationToken cancellation)
    {
        var lifetime = TimeSpan.FromDays(days);
        var expiresAt = (clock.GetUtcNow() + lifetime).ToTimestamp();
        var code = await tickets.IssueAsync(TicketPurpose.Invitation, member, lifetime, cancellation, uses: uses);
        return new Invitation { Url = urls.Invitation(code), Uses = uses, ExpiresAt = expiresAt };
    }
}
