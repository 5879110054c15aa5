namespace Weir.Contracts.Messages;

/// <summary>
/// The admin key erased an account. What it made up to <paramref name="At"/> goes, and so does its name. Unlike a
/// deletion on Bluesky, this does not hide what is later written under the same name.
/// </summary>
public sealed record AccountErased(string Account, DateTimeOffset At) : BusEvent;
