namespace Weir.Contracts.Messages;

/// <summary>An account's identity or status changed. Of two changes, the one with the later <paramref name="At"/> stands.</summary>
/// <param name="At">When Jetstream saw it.</param>
/// <param name="Handle">For <see cref="AccountChange.Identity"/>, the new handle where the event carried one.</param>
public sealed record AccountChanged(string Did, AccountChange Change, DateTimeOffset At, string? Handle = null) : BusEvent;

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

/// <summary>An account edited its profile, or said whether it wants to be recommended.</summary>
/// <param name="HideFromRecommendations">Its declaration (false once deleted), or null when it was the profile that changed.</param>
public sealed record ProfileRecordChanged(string Did, DateTimeOffset At, bool? HideFromRecommendations = null) : BusEvent;

/// <summary>Where an account may be shown. The higher <paramref name="Version"/> stands.</summary>
public sealed record VisibilityChanged(string Did, Restrictions Restrictions, long Version) : BusEvent;

/// <summary>What an account's or a post's labels and declarations ask of Weir.</summary>
[Flags]
public enum Restrictions
{
    None = 0,

    /// <summary><c>!hide</c> or <c>!takedown</c>: shown to nobody.</summary>
    Hidden = 1,

    /// <summary><c>!no-unauthenticated</c>: not shown to anonymous readers.</summary>
    SignedInOnly = 2,

    /// <summary>Shown only to those who ask for adult content.</summary>
    Adult = 4,

    /// <summary><c>hideFromAlgorithmicRecommendations</c>: ranked only for the account's followers.</summary>
    FollowersOnly = 8,
}
