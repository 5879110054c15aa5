namespace Weir.Contracts.Messages;

/// <summary>A viewer's network or exclusions have a new version.</summary>
/// <param name="Joined">Second-degree accounts that are new to the network. A long list is spread over several events.</param>
public sealed record NetworkChanged(string Viewer, IReadOnlyList<SecondDegreeAccount> Joined) : BusEvent;

public sealed record SecondDegreeAccount(string Did, int SourceCount);

/// <summary>A member was removed. What was stored for them alone, up to <paramref name="At"/>, goes.</summary>
public sealed record MemberRemoved(string Did, DateTimeOffset At) : BusEvent;

/// <summary>
/// Only a removed member needed this account. What Bluesky brought of it before <paramref name="At"/> can go, and so can its queued
/// jobs. It leaves no tombstone, since another member may need the account tomorrow.
/// </summary>
public sealed record AccountReleased(string Did, DateTimeOffset At) : BusEvent;
