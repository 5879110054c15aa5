namespace Weir.Contracts.Messages;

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
