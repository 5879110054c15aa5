using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Records;

/// <summary>How much of an account Weir wants.</summary>
/// <param name="Everyone">Every account's posts are taken in, whatever its tier.</param>
internal readonly record struct Interest(FilterTier Tier, bool Everyone)
{
    /// <summary>Otherwise, Weir wants to hear only that something it holds, or the account, is gone.</summary>
    public bool InContent => Everyone || Tier != FilterTier.None;

    public bool InFeeds => Everyone || Tier == FilterTier.Inner;

    public bool InGraph => Tier == FilterTier.Inner;
}
