namespace Weir.ActivityFanout.Reading;

/// <summary>The places of some activities that may be in a feed, the newest first.</summary>
/// <param name="Next">Where the next batch starts, or null at the end of the feed.</param>
internal sealed record CandidateBatch(List<FeedCursor> Candidates, FeedCursor? Next);
