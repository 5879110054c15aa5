using static Weir.Shared.Visibility.Exclusions;

namespace Weir.Shared.Visibility;

/// <summary>The table of how the places where content is shown differ: which exclusions each of them applies.</summary>
public sealed record Surface(Exclusions Applies)
{
    private const Exclusions OnAllContent = Blocks | HiddenItem | TakenDown | Adult;

    /// <summary>Whatever Weir chooses for the reader: top links, recommendations, digests and alerts.</summary>
    public static Surface Ranking { get; } = new(OnAllContent | FollowersOnly | Mutes);

    /// <summary>A reader who searches is looking for something, so mutes do not apply.</summary>
    public static Surface Search { get; } = new(OnAllContent | FollowersOnly);

    /// <summary>
    /// The posts behind a link. The reader asked for that link, so its site and its words may be muted.
    /// </summary>
    public static Surface LinkPosts { get; } = new(OnAllContent | FollowersOnly | MutedAccount);

    /// <summary>A feed or a stream ranks nothing, and shows the accounts that it was asked for.</summary>
    public static Surface Feed { get; } = new(OnAllContent);

    /// <summary>A feed that is read with mutes, as the Following page is.</summary>
    public static Surface FeedWithMutes { get; } = new(OnAllContent | Mutes);

    /// <summary>A walk over the viewer's own edges, which gives names and no content.</summary>
    public static Surface Graph { get; } = new(Blocks);

    /// <summary>Returns this surface as anyone can read it without signing in.</summary>
    public Surface ForAnyone() => new(Applies | SignedInOnly);

    /// <summary>Returns this surface without exclusions that a request or a profile has turned off.</summary>
    public Surface Without(Exclusions lifted) => new(Applies & ~(lifted & ~Blocks));

    /// <summary>Returns this surface with adult content let through, if the request asked for that.</summary>
    public Surface IncludingAdult(bool includeAdult) => includeAdult ? Without(Adult) : this;
}
