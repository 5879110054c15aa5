namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// How an activity reaches one target's followers. It is stored for each activity, so nothing has to be moved when a
/// target's followers cross the threshold.
/// </summary>
internal enum FanoutRoute
{
    /// <summary>Every follower has an entry.</summary>
    Written = 0,

    /// <summary>A job is writing the entries. Until it ends, reads merge the activity in from the timeline.</summary>
    Writing = 1,

    /// <summary>There are no entries, and reads merge the activity in from the timeline.</summary>
    Merged = 2,
}
