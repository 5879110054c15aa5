namespace Weir.Contracts.Messages;

/// <summary>
/// Only a removed member needed this account. What Bluesky brought of it before <paramref name="At"/> can go, and so
/// can its queued jobs. It leaves no tombstone, since another member may need the account tomorrow.
/// </summary>
public sealed record AccountReleased(string Did, DateTimeOffset At) : BusEvent;
