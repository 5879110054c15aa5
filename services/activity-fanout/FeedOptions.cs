using System.ComponentModel.DataAnnotations;

namespace Weir.ActivityFanout;

/// <summary>The settings in the <c>Feeds</c> section.</summary>
internal sealed class FeedOptions
{
    /// <summary>From this many followers up, no entries are written and readers merge the activity in.</summary>
    [Range(1, int.MaxValue)]
    public int FanoutThreshold { get; set; } = 5000;

    /// <summary>The most entries that one transaction writes. A larger fan-out goes on in the background.</summary>
    [Range(1, 1_000_000)]
    public int ChunkSize { get; set; } = 10_000;

    /// <summary>How many entries are kept for a viewer. Older pages are read from the timelines.</summary>
    [Range(1, 1_000_000)]
    public int MaxEntries { get; set; } = 1000;

    /// <summary>The pause between two rounds of trimming entries.</summary>
    [Range(typeof(TimeSpan), "00:00:00.01", "1.00:00:00")]
    public TimeSpan TrimInterval { get; set; } = TimeSpan.FromSeconds(5);

    /// <summary>How many activities one member's token can add in a UTC day, including those it removes.</summary>
    [Range(1, int.MaxValue)]
    public int MemberActivitiesPerDay { get; set; } = 5000;

    /// <summary>The total size of the stored activities that one member's token has added.</summary>
    [Range(1, long.MaxValue)]
    public long MemberActivityBytes { get; set; } = 100_000_000;

    /// <summary>How many collections one member's token can begin.</summary>
    [Range(1, int.MaxValue)]
    public int MemberCollections { get; set; } = 2000;
}
