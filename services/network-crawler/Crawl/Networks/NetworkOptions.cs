using System.ComponentModel.DataAnnotations;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>The settings in the <c>Network</c> section, which bound a member's second degree.</summary>
internal sealed class NetworkOptions
{
    /// <summary>How many of a member's follows must follow an account for it to be in the second degree.</summary>
    [Range(1, 1000)]
    public int MinSources { get; set; } = 2;

    [Range(0, 1_000_000)]
    public int MaxSecondDegree { get; set; } = 50_000;

    /// <summary>A member who has been shown nothing for this long becomes dormant.</summary>
    [Range(typeof(TimeSpan), "02:00:00", "36500.00:00:00")]
    public TimeSpan DormantAfter { get; set; } = TimeSpan.FromDays(21);
}
