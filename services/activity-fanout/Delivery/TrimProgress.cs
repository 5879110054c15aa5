using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// How far <see cref="TrimWorker"/> has come. It is kept in memory, since losing it only repeats work.
/// </summary>
internal sealed class TrimProgress
{
    /// <summary>Where the current round goes on, or null between rounds.</summary>
    public AccountId? NextViewerId { get; set; }

    /// <summary>
    /// The last arrival's position when the latest round began. It is null if jobs were still writing.
    /// </summary>
    public long? PositionAtStart { get; set; }
}
