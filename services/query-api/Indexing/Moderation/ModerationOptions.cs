using System.ComponentModel.DataAnnotations;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>The settings under <c>Moderation</c>.</summary>
internal sealed class ModerationOptions
{
    /// <summary>Whether what is shown is checked with the AppView.</summary>
    public bool Enabled { get; set; } = true;

    /// <summary>The part of <c>Bluesky:RequestsPerSecond</c> that the checks of all replicas may use.</summary>
    [Range(0.01, 1)]
    public double BudgetShare { get; set; } = 0.2;

    /// <summary>How often content is checked again while it is being shown.</summary>
    [Range(typeof(TimeSpan), "00:00:00.1", "00:10:00")]
    public TimeSpan Interval { get; set; } = TimeSpan.FromSeconds(40);

    /// <summary>
    /// More sites whose links count as adult content. An entry may list several, with commas between.
    /// </summary>
    public List<string> AdultSites { get; } = [];
}
