using static Weir.Shared.Visibility.Exclusions;

namespace Weir.Shared.Visibility;

/// <summary>The table of how the places where content is shown differ: which exclusions each of them applies.</summary>
public sealed record Surface(Exclusions Applies)
{
    /// <summary>These hold on every surface, and no request can lift them.</summary>
    public const Exclusions Absolute = BlockedAccount | BlockedItem | HiddenItem | TakenDown;

    public const Exclusions Mutes = MutedAccount | MutedDomain | MutedPhrase;

    /// <summary>Whatever Weir chooses for the reader: top links, recommendations, digests and alerts.</summary>
    public static Surface Ranking { get; } = new(Absolute | Adult | FollowersOnly | Mutes);

    /// <summary>A reader who searches is looking for something, so mutes do not apply.</summary>
    public static Surface Search { get; } = new(Absolute | Adult | FollowersOnly);

    /// <summary>A feed or a stream is in the order of time and ranks nothing, so it shows whom it was asked for.</summary>
    public static Surface Feed { get; } = new(Absolute | Adult);

    /// <summary>Returns this surface as anyone can read it without signing in.</summary>
    public Surface ForAnyone() => new(Applies | SignedInOnly);

    /// <summary>Returns this surface without exclusions that a request or a profile has turned off.</summary>
    public Surface Without(Exclusions lifted) => new(Applies & ~(lifted & ~Absolute));

    /// <summary>Returns this surface with adult content let through, if the request asked for that.</summary>
    public Surface IncludingAdult(bool includeAdult) => includeAdult ? Without(Adult) : this;
}
