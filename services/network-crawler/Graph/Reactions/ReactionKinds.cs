namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>The kinds of signal that an account has given an item. The values are stored.</summary>
[Flags]
internal enum ReactionKinds
{
    None = 0,
    Viewed = 1,

    /// <summary>Completed by at least half. Less than that is a view.</summary>
    Completed = 2,
    Liked = 4,
    Shared = 8,
    Commented = 16,
    Saved = 32,
    Skipped = 64,
    NotInterested = 128,
}
