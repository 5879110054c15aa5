namespace Weir.Contracts.Messages;

/// <summary>
/// A status or a boost was deleted. Its share goes, and so do those of its boosts, whichever is told first.
/// </summary>
/// <param name="Entry">As in <see cref="StatusShared.Entry"/>.</param>
public sealed record StatusDeleted(string Member, long Entry, DateTimeOffset At) : BusEvent;
