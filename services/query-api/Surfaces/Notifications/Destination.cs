namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>How a message gets to a member. The numbers are stored.</summary>
internal enum DestinationKind
{
    Mail = 1,
    Ntfy = 2,
    Slack = 3,
    Discord = 4,
}

/// <summary>A mail address or a webhook of a member's.</summary>
/// <param name="SealedAddress">It is encrypted, because whoever knows a webhook's URL can post there.</param>
/// <param name="Label">What the member is shown: the mail address, or the webhook's host.</param>
[Index(nameof(Member))]
internal sealed record Destination(
    Guid Id, string Member, DestinationKind Kind, string SealedAddress, string Label, DateTimeOffset AddedAt)
{
    /// <summary>Until an address is confirmed, it gets nothing but the request to confirm it.</summary>
    public DateTimeOffset? ConfirmedAt { get; init; }

    /// <summary>It gets the digests that are made after this time, or none if this is null.</summary>
    public DateTimeOffset? DigestsFrom { get; init; }

    /// <summary>It gets the alerts that are met after this time, or none if this is null.</summary>
    public DateTimeOffset? AlertsFrom { get; init; }

    /// <summary>Why the last message did not get there, if it did not.</summary>
    public string? Problem { get; init; }
}
