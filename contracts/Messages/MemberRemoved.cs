namespace Weir.Contracts.Messages;

/// <summary>A member was removed. What was stored for them alone, up to <paramref name="At"/>, goes.</summary>
public sealed record MemberRemoved(string Did, DateTimeOffset At) : BusEvent;
