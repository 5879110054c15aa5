namespace Weir.QueryApi.Access;

/// <summary>What a ticket is good for. The numbers are stored.</summary>
internal enum TicketPurpose
{
    /// <summary>Signs one more browser of a member in.</summary>
    Device = 1,

    /// <summary>Lets an account that signs in become a member.</summary>
    Invitation = 2,

    /// <summary>Is the <c>state</c> of a sign-in with Bluesky that is under way.</summary>
    SignIn = 3,

    /// <summary>Shows that a member receives the mail to an address.</summary>
    MailConfirmation = 4,
}

/// <summary>A secret that works for a short time, and only so often.</summary>
/// <param name="Member">The member who made it, if one did.</param>
/// <param name="Payload">What its purpose needs to remember.</param>
[PrimaryKey(nameof(Hash))]
[Index(nameof(Member))]
internal sealed record Ticket(
    byte[] Hash,
    TicketPurpose Purpose,
    string? Member,
    string? Payload,
    int UsesLeft,
    DateTimeOffset CreatedAt,
    DateTimeOffset ExpiresAt);
