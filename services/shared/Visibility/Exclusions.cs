namespace Weir.Shared.Visibility;

/// <summary>Every reason for which content can be kept from a reader.</summary>
[Flags]
public enum Exclusions
{
    None = 0,

    /// <summary>The viewer blocked an account that made, shared or is quoted in the content.</summary>
    BlockedAccount = 1 << 0,

    /// <summary>The viewer blocked the item, a post that it points at, or one of its links.</summary>
    BlockedItem = 1 << 1,

    /// <summary>The viewer hid the item, a post that it points at, or one of its links.</summary>
    HiddenItem = 1 << 2,

    MutedAccount = 1 << 3,

    MutedDomain = 1 << 4,

    MutedPhrase = 1 << 5,

    /// <summary>Moderators hid the content or one of its accounts, or the account is inactive.</summary>
    TakenDown = 1 << 6,

    /// <summary>The content or one of its accounts has an adult label.</summary>
    Adult = 1 << 7,

    /// <summary>The content or one of its accounts asked not to be shown to readers who are signed out.</summary>
    SignedInOnly = 1 << 8,

    /// <summary>One of its accounts asked to be ranked only for its followers, and the viewer is not one.</summary>
    FollowersOnly = 1 << 9,

    /// <summary>Blocks hold on every surface, and no request can lift them.</summary>
    Blocks = BlockedAccount | BlockedItem,

    /// <summary>Mutes hold wherever Weir chooses what to show.</summary>
    Mutes = MutedAccount | MutedDomain | MutedPhrase,
}
