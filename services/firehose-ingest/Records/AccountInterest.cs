using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// Says which of an account's records Weir wants, given the account's tier in the DID filter.
/// </summary>
/// <param name="Everyone">Whether every account's posts are taken in, whatever its tier.</param>
internal readonly record struct AccountInterest(FilterTier Tier, bool Everyone)
{
    /// <summary>
    /// Whether its posts, saved links and profile are wanted. If not, Weir only wants to hear
    /// about deletions and about the account's status.
    /// </summary>
    public bool WantsContent => Everyone || Tier != FilterTier.None;

    /// <summary>Whether its posts are wanted for feeds, and not only for their links.</summary>
    public bool WantsPostsForFeeds => Everyone || Tier == FilterTier.Inner;

    /// <summary>Whether its follows, blocks and likes are wanted.</summary>
    public bool WantsGraph => Tier == FilterTier.Inner;
}
