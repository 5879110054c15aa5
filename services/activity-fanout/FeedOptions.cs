using System.ComponentModel.DataAnnotations;

namespace Weir.ActivityFanout;

internal sealed class FeedOptions
{
    /// <summary>From this many followers up, no entries are written and readers merge the activity in.</summary>
    [Range(1, int.MaxValue)]
    public int FanoutThreshold { get; set; } = 5000;

    /// <summary>The most entries that one transaction writes. A larger fan-out goes on in the background.</summary>
    [Range(1, 1_000_000)]
    public int ChunkSize { get; set; } = 10_000;

    /// <summary>The entries kept for a viewer. Older pages are read from the timelines.</summary>
    [Range(1, 1_000_000)]
    public int MaxEntries { get; set; } = 1000;

    [Range(typeof(TimeSpan), "00:00:00.01", "1.00:00:00")]
    public TimeSpan TrimInterval { get; set; } = TimeSpan.FromSeconds(5);
}
