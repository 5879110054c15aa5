namespace Weir.Contracts.Messages;

/// <summary>
/// An account's identity or status changed. Of two changes, the one with the later <paramref name="At"/> stands.
/// </summary>
/// <param name="At">When Jetstream saw it.</param>
/// <param name="Handle">For <see cref="AccountChange.Identity"/>, the new handle where the event carried one.</param>
public sealed record AccountChanged(string Did, AccountChange Change, DateTimeOffset At, string? Handle = null)
    : BusEvent;

/// <summary>What happened to an account.</summary>
public enum AccountChange
{
    /// <summary>Its handle, keys or PDS may be new.</summary>
    Identity,

    /// <summary>It is inactive. Keep its content and show none.</summary>
    Hidden,

    Restored,

    /// <summary>Erase its content up to this time.</summary>
    Deleted,
}
